import assert from 'node:assert/strict';
import { test } from 'node:test';
import { damaged, factoryZip, imageZip, otaZip } from '../doubles/index.js';
import { androidStudio, answer, assertFields, assertHolds, binary, sha256, until, zipBytes } from '../support/index.js';

const WRONG_PRODUCT = { code: 'wrong-product', found: 'wren', needed: 'lark', message: /nothing was written/ };
const LOCKED = { code: 'bootloader-locked', message: /nothing was written/, hint: /flashing unlock/ };
const FLAT = { code: 'battery-low', message: /nothing was written/, hint: /charge/ };

for (const [name, build, options, error] of [
  ['the wrong product', factoryZip, { product: 'wren' }, WRONG_PRODUCT],
  ['the wrong product in its bootloader', factoryZip, { product: 'wren', mode: 'bootloader' }, WRONG_PRODUCT],
  ['the wrong product for an OTA zip', otaZip, { product: 'wren' }, WRONG_PRODUCT],
  ['a locked device', factoryZip, { locked: true }, LOCKED],
  ['a locked device in its bootloader', factoryZip, { locked: true, mode: 'bootloader' }, LOCKED],
  ['a flat device', factoryZip, { battery: 3 }, { ...FLAT, found: '3%' }],
  ['a flat device in its bootloader', factoryZip, { battery: 3, mode: 'bootloader' }, FLAT],
  ['a flat device for an OTA zip', otaZip, { battery: 3 }, FLAT],
  ['an unauthorized device', factoryZip, { unauthorized: true }, { code: 'device-unauthorized' }],
  [
    'a bootloader that is too old for an image zip',
    () => imageZip({ requires: ['require version-bootloader=loader-2.0'] }),
    {},
    { code: 'requirement-unmet', found: 'loader-1.0', needed: 'loader-2.0' },
  ],
  ['an OTA zip that wipes, without --wipe', () => otaZip({ wipes: true }), {}, { message: /--wipe/ }],
]) {
  test(`${name} is refused with nothing written, and left in the mode that it was in`, async (t) => {
    const { box, android } = await androidStudio(t, build());
    const device = await android.connect(options);
    assertFields(await box.fails('flash', device.target, '--yes'), error);
    assert.deepEqual(device.changes, []);
    await until(() => device.mode !== 'off');
    assert.equal(device.mode, options.mode ?? 'android');
  });
}

test('a package that is damaged, or is not firmware, never reaches the device', async (t) => {
  const { box, android } = await androidStudio(t, imageZip());
  const device = await android.connect();
  const { zip } = factoryZip();
  for (const [bytes, code] of [
    [damaged(zip), 'damaged-archive'],
    [zip.subarray(0, zip.length - 100), 'damaged-archive'],
    [factoryZip({ alter: damaged }).zip, 'damaged-archive'],
    [damaged(imageZip().zip), 'damaged-archive'],
    [damaged(otaZip().zip), 'damaged-archive'],
    [zipBytes({ 'readme.txt': 'no images' }), 'not-firmware'],
    [zipBytes({ 'android-info.txt': '', 'boot.img': 'for any device' }), 'not-firmware'],
  ]) {
    box.write({ 'share/lark.zip': bytes });
    assertFields(await box.fails('flash', device.target, '--yes'), { code });
  }
  box.write({ 'share/lark.zip': zip, 'share/lark.zip.sha256': sha256('another file') });
  assertFields(await box.fails('flash', device.target, '--yes'), { code: 'hash-mismatch' });
  assert.deepEqual(device.history, []);
});

test('a device that is unplugged mid-flash is reported as such, and can be flashed again', async (t) => {
  const factory = factoryZip();
  const { box, android } = await androidStudio(t, factory);
  const device = await android.plugIn({ unplugAt: 'system_a' });
  assertFields(await box.fails('flash', device.target, '--yes'), {
    code: 'device-disconnected',
    hint: /flash it once more/,
  });
  assert.deepEqual(device.changes, ['write bootloader', 'write radio', 'write boot_a']);

  device.unplugAt = null;
  device.restart('bootloader');
  await until(() => device.mode === 'bootloader');
  await box.ok('flash', device.target, '--yes');
  assertHolds(device, factory);
});

for (const [name, build, options, settings, error] of [
  ['is unplugged during a sideload', otaZip, { unplugAt: 'ota' }, {}, { code: 'device-disconnected' }],
  ['rejects an OTA zip', otaZip, { failAt: 'ota' }, {}, { code: 'flash-failed' }],
  ['refuses a write', factoryZip, { failAt: 'bootloader' }, {}, { code: 'flash-failed', found: /write error/ }],
  [
    'falls silent in a write',
    imageZip,
    { beforeWrite: () => new Promise(() => {}) },
    { User_FlashSilenceSeconds: '1' },
    { code: 'device-disconnected' },
  ],
]) {
  test(`a device that ${name} fails, and no later step is tried`, async (t) => {
    const { box, android } = await androidStudio(t, build());
    const device = await android.connect(options);
    Object.assign(box.env, settings);
    assertFields(await box.fails('flash', device.target, '--yes'), error);
    assert.deepEqual(device.changes, []);
  });
}

test('a device that comes back with its old version has not been flashed', async (t) => {
  const { box, android } = await androidStudio(t, imageZip());
  const device = await android.connect({ fallsBack: true });
  const error = await box.fails('flash', device.target, '--yes');
  assertFields(error, { code: 'wrong-version-after-flash', found: '34', needed: '35' });
});

test('a device that never comes back has not been flashed', async (t) => {
  const { box, android } = await androidStudio(t, imageZip());
  const device = await android.plugIn({ mode: 'bootloader' });
  device.restart = () => setTimeout(() => device.unplug(), 500);
  box.env.User_DeviceWaitSeconds = '1';
  assertFields(await box.fails('flash', device.target, '--yes'), { code: 'device-did-not-return' });
});

test('another device that takes over the address during the restart is not written to', async (t) => {
  const { box, android } = await androidStudio(t, imageZip());
  const device = await android.connect();
  device.once('mode', () => (device.serial = 'STRANGER'));
  assertFields(await box.fails('flash', device.target, '--yes'), { code: 'other-device' });
  assert.deepEqual(device.changes, []);
});

for (const attach of ['plugIn', 'connect']) {
  test(`while a device is flashed, nobody else may flash or reboot it (${attach})`, async (t) => {
    const image = imageZip();
    const { box, android } = await androidStudio(t, image);
    const device = await android[attach]();
    const { reached, release } = device.hold('system_a');
    const first = box.ok('flash', device.target, '--yes');
    await Promise.race([reached, first]);

    const busy = { code: 'device-busy', message: /flashing it/ };
    for (const target of attach === 'connect' ? [device.target, `Android@tcp:${device.address}`] : [device.target]) {
      assertFields(await box.fails('flash', target, '--yes'), busy);
      assertFields(await box.fails('device', 'reboot', target), busy);
    }
    assertFields(await box.ok('devices', 'Android'), { devices: [{ busy: true }] });

    release();
    await first;
    assertHolds(device, image);
    assert.deepEqual(device.changes, ['write boot_a', 'write system_a']);
  });
}

test('Ctrl-C, even twice, lets the current write end and stops before the next', async (t) => {
  const factory = factoryZip();
  const { box, android } = await androidStudio(t, factory);
  const device = await android.connect();
  const { reached, release } = device.hold('bootloader');
  // A terminal signals the whole foreground group, so the test does too.
  const flash = box.start(binary, [...box.options, '--json', 'flash', device.target, '--yes'], { detached: true });
  await Promise.race([reached, flash.done]);

  process.kill(-flash.child.pid, 'SIGINT');
  await flash.printed(/current step/);
  process.kill(-flash.child.pid, 'SIGINT');
  await flash.printed(/current step[^]*current step/);
  release();

  assertFields(answer(await flash.done), { exit: 130, error: { code: 'cancelled', message: /partly flashed/ } });
  assertHolds(device, { partitions: { bootloader: factory.partitions.bootloader } });
  assert.deepEqual(device.history, ['restart bootloader', 'write bootloader', 'restart bootloader']);
});
