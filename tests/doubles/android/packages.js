// Firmware for the loopback device. An image is random bytes after a stamp, from which the device learns its version.
import { randomBytes } from 'node:crypto';
import { under } from '../../support/files.js';
import { zipBytes } from '../../support/zip-writer.js';
import { MAX_DOWNLOAD } from './bootloader.js';

const BLOCK = 4096;
const USUAL = { product: 'lark', sdk: '35', build: 'BP1A.250305.019' };

export const stampOf = (bytes) => JSON.parse(bytes?.toString('latin1').match(/stamp (\{.*?\})\n/)?.[1] ?? '{}');

function image(stamp, size = 2 * BLOCK) {
  // The tail repeats one byte, which the sparse format sends as a chunk of another kind.
  const bytes = randomBytes(size).fill(0x5a, size - BLOCK);
  bytes.write(`stamp ${JSON.stringify(stamp)}\n`);
  return bytes;
}

/**
 * An image zip, and the `partitions` that a device holds after it. `options` may give the `product`, `sdk` and `build`,
 * more lines for android-info.txt as `requires`, and `large` for a system that needs several downloads.
 */
export function imageZip(options) {
  const { product, sdk, build, requires = [], large } = { ...USUAL, ...options };
  const [boot, system] = [image({}), image({ sdk, build }, large ? 3 * MAX_DOWNLOAD : undefined)];
  const info = [`require board=${product}`, ...requires, ''].join('\n');
  const zip = zipBytes({ 'android-info.txt': info, 'boot.img': boot, 'system.img': system });
  return { zip, partitions: { boot_a: boot, system_a: system } };
}

/** A factory image, whose system requires the bootloader and radio that come with it. `script` is its flash-all.sh. */
export function factoryZip(options) {
  const { product, build, script = 'exit 1', alter = (zip) => zip } = { ...USUAL, ...options };
  const [bootloader, radio] = [image({ version: 'loader-2.0' }), image({ version: 'radio-2.0' })];
  const requires = ['require version-bootloader=loader-2.*', 'require version-baseband=radio-2.0'];
  const inner = imageZip({ requires, ...options });
  const files = {
    [`bootloader-${product}-loader-2.0.img`]: bootloader,
    [`radio-${product}-radio-2.0.img`]: radio,
    [`image-${product}-${build}.zip`]: alter(inner.zip),
    'flash-all.sh': { content: `#!/bin/sh\n${script}\n`, mode: 0o755 },
  };
  const zip = zipBytes(under(`${product}-${build}`, files));
  return { zip, partitions: { bootloader, radio, ...inner.partitions } };
}

/** An OTA zip, which the device records whole as the partition `ota`. */
export function otaZip(options) {
  const { product, sdk, build, wipes } = { ...USUAL, ...options };
  const metadata = `ota-type=AB\n${wipes ? 'ota-wipe=yes\n' : ''}post-sdk-level=${sdk}\npre-device=${product}\n`;
  const zip = zipBytes({ 'META-INF/com/android/metadata': metadata, 'payload.bin': image({ sdk, build }, 50 * BLOCK) });
  return { zip, partitions: { ota: zip } };
}

/** A copy of a zip with one bit of its last image changed. */
export function damaged(zip) {
  const copy = Buffer.from(zip);
  copy[copy.lastIndexOf('stamp {') + 200] ^= 1;
  return copy;
}
