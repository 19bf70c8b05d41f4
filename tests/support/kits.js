// Studios with dev kits, and firmware for them.
import assert from 'node:assert/strict';
import { connectConsoles, startAndroid } from '../doubles/index.js';
import { sdkFile } from './engines.js';
import { sha256 } from './files.js';
import { entry } from './manifests.js';
import { studio } from './sandbox.js';

export const firmware = (Version, Source, fields, ...more) =>
  entry({ Type: 'Flash', Version, Source, ...fields }, ...more);

/** A studio with a private adb server. It offers `zip` as Android 35, one level above a loopback device's. */
export async function androidStudio(t, { zip } = {}, version = '35') {
  const box = studio(t, ...(zip ? [firmware(version, '$(Share)/lark.zip')] : []));
  if (zip) box.write({ 'share/lark.zip': zip });
  return { box, android: await startAndroid(t, box) };
}

/** Asserts that a loopback device holds exactly the partitions of a package. */
export function assertHolds(device, { partitions }) {
  const hashes = (all) => Object.fromEntries(Object.entries(all).map(([name, bytes]) => [name, sha256(bytes)]));
  assert.deepEqual(hashes(device.partitions), hashes(partitions));
}

export const DEFINITION_FILE = 'ue/Engine/Build/Turnkey/Platforms/DevKit.toml';

/** A definition of DevKit over kitctl. Lines added to it land in [devices]. */
export const DEFINITION = String.raw`name = "DevKit"

[versions]
sdk = '^(\d+)\.(\d+)\.(\d+)$'
software = '^FW(\d+)\.(\d+)$'

[sdk]
variable = "DEVKIT_SDK"
version-file = "version.txt"

[devices]
list = ["kitctl", "list"]
pattern = '^(?<id>.+?)  (?<type>\S+)  (?<version>\S+)$'
flash = ["kitctl", "flash", "$(DeviceId)", "$(CopyOutputPath)"]
progress = '(?<percent>\d+)%'
`;

/**
 * A studio that defines DevKit, whose engine takes SDKs 2.0.0 to 2.10.0 and firmware FW2.0 to FW2.10. See
 * connectConsoles for `kits`. `offer({ version: deviceTypes })` replaces the firmware on offer.
 */
export function consoleStudio(t, kits = {}) {
  const box = studio(t);
  const sdks = { MainVersion: '2.9.0', MinVersion: '2.0.0', MaxVersion: '2.10.0' };
  box.write(sdkFile('DevKit', { ...sdks, MinSoftwareVersion: 'FW2.0', MaxSoftwareVersion: 'FW2.10' }));
  box.write({ [DEFINITION_FILE]: DEFINITION });
  const offer = (versions) => {
    const entries = Object.entries(versions).map(([version, AllowedFlashDeviceTypes]) => {
      box.write({ [`share/${version}.fw`]: `${version}\n` });
      return firmware(version, `$(Share)/${version}.fw`, { Platform: 'DevKit', AllowedFlashDeviceTypes });
    });
    box.manifest(...entries);
  };
  return { box, offer, kitctl: connectConsoles(box, kits) };
}
