import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { root } from '../../scripts/commands.js';
import { factoryZip } from '../doubles/index.js';
import {
  assertFields,
  autoSdk,
  CLANG,
  complaints,
  consoleStudio,
  DEFINITION_FILE,
  driveStudio,
  entry,
  executable,
  linuxToolchain,
  manifest,
  ndk,
  pack,
  perforceStudio,
  read,
  sandbox,
  signedOutStudio,
  studio,
  tool,
  under,
  webStudio,
  zipBytes,
} from '../support/index.js';

const folder = path.join(root, 'manifests');
const manifestsIn = (name) =>
  fs
    .readdirSync(path.join(folder, name), { recursive: true })
    .filter((file) => file.endsWith('.xml') && !file.endsWith('SampleBuild.xml'))
    .map((file) => path.join(folder, name, file));

for (const file of manifestsIn('examples')) {
  test(`${path.basename(file)} passes check on every host`, async (t) => {
    const { box, google } = await signedOutStudio(t);
    box.env.TURNKEY_GOOGLE_KEY = google.keyFile();
    box.write({ [DEFINITION_FILE]: read(folder, 'examples/DevKit.toml') });
    for (const host of ['Win64', 'Mac', 'Linux']) {
      const found = complaints(await box.ok('check', '--manifest', file, '--host', host));
      // An example comes without the packages that it describes.
      assert.deepEqual(
        found.filter(({ code }) => code !== 'not-found'),
        [],
      );
    }
  });
}

test('file-share.xml offers what its comments describe', async (t) => {
  const box = studio(t);
  box.write({
    'share/Studio.xml': read(folder, 'examples/file-share.xml'),
    'share/Android/ndk-r27c-Linux.zip': zipBytes(ndk()),
    ...under(`share/AutoSDK/HostLinux/Linux_x64/${CLANG}`, autoSdk()),
  });
  box.options.push('--manifest', box.path('share/Studio.xml'));
  assert.deepEqual(complaints(await box.ok('list', 'Android', 'Linux')), []);
  assertFields(await box.install('Android'), { type: 'Full', version: 'r27c' });
  assertFields(await box.install('Linux'), { type: 'AutoSdk', version: CLANG });
});

const NDK = { 'Android/ndk-r27c-Linux.zip': zipBytes(ndk()) };
const TOOLCHAIN = { [`Linux/${CLANG}.tar.zst`]: linuxToolchain(CLANG) };

for (const [name, open, files, archives] of [
  ['https.xml', webStudio, NDK, TOOLCHAIN],
  ['perforce.xml', perforceStudio, { ...NDK, ...under(`HostLinux/Linux_x64/${CLANG}`, autoSdk()) }, {}],
  ['google-drive.xml', driveStudio, NDK, TOOLCHAIN],
]) {
  test(`${name} offers what its comments describe`, async (t) => {
    const { box, put, google } = await open(t);
    const example = read(folder, 'examples', name);
    put(files);
    for (const [file, tree] of Object.entries(archives)) put({ [file]: fs.readFileSync(await pack(box, file, tree)) });
    if (google) box.write({ 'share/Studio.xml': example, 'share/GoogleClient.json': box.read(google.clientFile) });
    else put({ 'Studio.xml': example });
    box.options.push('--manifest', `${google ? box.env.Share : box.env.Remote}/Studio.xml`);

    assertFields(await box.install('Android', '--version', 'r27c'), { type: 'Full' });
    assertFields(await box.install('Linux'), { version: CLANG });
  });
}

test('DevKit.toml with dev-kits.xml installs the SDK, then flashes and controls the kits', async (t) => {
  const kits = { K1: { type: 'Dev', version: 'FW1.0' }, K2: { type: 'Proto3', version: 'FW1.0' } };
  const { box, kitctl } = consoleStudio(t, kits);
  box.write({
    [DEFINITION_FILE]: read(folder, 'examples/DevKit.toml'),
    'share/Studio.xml': read(folder, 'examples/dev-kits.xml'),
    'share/DevKit/sdk-2.9.0.zip': zipBytes({
      'version.txt': '2.9.0\n',
      'bin/kitctl': executable(box.read('tools/kitctl')),
    }),
    'share/DevKit/Firmware/FW2.4.fw': 'FW2.4\n',
    'share/DevKit/Firmware/Prototypes/FW2.1.fw': 'FW2.1\n',
    'share/Android/Firmware/lark/BP1A.250305.019.zip': factoryZip().zip,
  });
  box.options.push('--manifest', box.path('share/Studio.xml'));
  assertFields(await box.packages('Android'), [{ type: 'Flash', version: 'BP1A.250305.019', valid: true }]);

  assertFields(await box.install('DevKit'), { version: '2.9.0' });
  assert.deepEqual(complaints(await box.ok('flash', '--all', '--wipe', '--yes')), []);
  assert.deepEqual(['K1', 'K2'].map(kitctl.firmwareOf), ['FW2.4\n', 'FW2.1\n']);
  await box.ok('device', 'reboot', 'DevKit@K2');
  assert.deepEqual(kitctl.calls('reboot'), [['reboot', 'K2']]);
});

test('the schema accepts the examples and the sample, and rejects a misspelt element', async (t) => {
  const box = sandbox(t);
  box.write({ 'bad.xml': manifest(entry({ Verison: 'r28' })) });
  const validate = (...files) => tool('xmllint', ['--noout', '--schema', `${folder}/TurnkeyManifest.xsd`, ...files]);
  await validate(...manifestsIn('examples'), ...manifestsIn('sample'));
  await assert.rejects(validate(box.path('bad.xml')), /Verison/);
});
