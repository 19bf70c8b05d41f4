import assert from 'node:assert/strict';
import { test } from 'node:test';
import { barrier, callsOf, factoryZip, imageZip, otaZip, startAndroid } from '../doubles/index.js';
import {
  androidStudio,
  assertFields,
  assertHolds,
  assertSome,
  exists,
  firmware,
  read,
  sha256,
  webStudio,
} from '../support/index.js';

for (const [link, attach] of [
  ['USB', 'plugIn'],
  ['the network', 'connect'],
]) {
  test(`a factory image is flashed over ${link}: bootloader and radio first, data kept, by serial`, async (t) => {
    const { box, android } = await androidStudio(t, imageZip());
    const factory = factoryZip({ large: true, script: `touch '${box.path('script-ran')}'` });
    box.write({ 'share/lark.zip': factory.zip });
    const [device, bystander] = [await android[attach](), await android[attach]({ mode: 'bootloader' })];

    const answer = await box.ok('flash', device.target, '--yes');
    const result = { platform: 'Android', device: device.id, type: 'Flash', version: '35', outcome: 'flashed' };
    assertFields(answer, { changed: true, results: [result] });
    assertHolds(device, factory);
    assert.ok(device.sparsePieces > 1);
    assert.deepEqual(device.history, [
      ...['restart bootloader', 'write bootloader', 'restart bootloader', 'write radio', 'restart bootloader'],
      ...['write boot_a', 'write system_a', 'restart android'],
    ]);
    assert.deepEqual(bystander.history, []);
    assert.ok(!exists(box.path('script-ran')));
    assert.match(read(answer.results[0].log), /Writing 'boot_a'/);

    const isAimed = ([first, serial]) => ['-s', 'connect', 'disconnect'].includes(first) && serial.endsWith(device.id);
    const others = [...callsOf(box, 'adb'), ...callsOf(box, 'fastboot')].filter((call) => !isAimed(call));
    assert.deepEqual([...new Set(others.map(([first]) => first))], ['devices']);

    assertFields(await box.ok('devices', device.target), { devices: [{ softwareVersion: '35', update: null }] });
    assertFields(await box.ok('flash', device.target, '--yes'), {
      changed: false,
      results: [{ outcome: 'up-to-date' }],
    });
  });

  test(`a device that is in its bootloader already is flashed over ${link}`, async (t) => {
    const image = imageZip();
    const { box, android } = await androidStudio(t, image);
    const device = await android[attach]({ mode: 'bootloader' });
    await box.ok('flash', device.target, '--yes');
    assertHolds(device, image);
    assert.deepEqual(device.history, ['write boot_a', 'write system_a', 'restart android']);
  });

  test(`an OTA zip is sideloaded over ${link}, even to a locked device`, async (t) => {
    const ota = otaZip();
    const { box, android } = await androidStudio(t, ota);
    const device = await android[attach]({ locked: true });
    await box.ok('flash', device.target, '--yes');
    assertHolds(device, ota);
    assert.deepEqual(device.history, ['restart sideload', 'write ota', 'restart android']);
  });
}

test('a device in recovery takes an OTA zip', async (t) => {
  const ota = otaZip();
  const { box, android } = await androidStudio(t, ota);
  const devices = [await android.plugIn({ mode: 'recovery' }), await android.plugIn({ mode: 'sideload' })];
  await box.ok('flash', '--all', '--yes');
  for (const device of devices) assertHolds(device, ota);
});

test('--wipe erases user data, and --force flashes the same version again', async (t) => {
  const { box, android } = await androidStudio(t, imageZip());
  const device = await android.plugIn({ sdk: '35' });
  await box.ok('flash', device.target, '--force', '--yes');
  assert.deepEqual(device.changes, ['write boot_a', 'write system_a']);
  await box.ok('flash', device.target, '--wipe', '--yes');
  assert.deepEqual(device.changes.slice(2), ['write boot_a', 'write system_a', 'erase userdata']);
});

test('build ids are versions too, in natural order', async (t) => {
  const { box, android } = await androidStudio(t);
  box.manifest(firmware('$(Build)', 'fileexpansion:$(Share)/lark-$[Build].zip'));
  const images = Object.fromEntries(['QA.2', 'QA.9', 'QA.10'].map((build) => [build, imageZip({ sdk: '34', build })]));
  for (const [build, { zip }] of Object.entries(images)) box.write({ [`share/lark-${build}.zip`]: zip });
  const device = await android.plugIn({ build: 'QA.9' });

  assertFields(await box.ok('devices', 'Android'), { devices: [{ status: 'valid', update: 'QA.10' }] });
  assertFields(await box.ok('flash', device.target, '--yes'), { results: [{ version: 'QA.10', outcome: 'flashed' }] });
  assertHolds(device, images['QA.10']);
  assertFields(await box.ok('devices', 'Android'), { devices: [{ buildId: 'QA.10', update: null }] });
  assertFields(await box.fails('flash', device.target, '--version', 'QA.2', '--yes'), { hint: /--allow-downgrade/ });
});

test('16 kits are flashed at once from one download, and a failure among them stops no other', async (t) => {
  const factory = factoryZip();
  const { box, web, put } = await webStudio(t, firmware('35', '$(Remote)/lark.zip'));
  put({ 'lark.zip': factory.zip, 'lark.zip.sha256': sha256(factory.zip) });
  const android = await startAndroid(t, box);

  // No write ends until all 16 have begun.
  const beforeWrite = barrier(16).before;
  const kits = [];
  while (kits.length < 16) kits.push(await android[kits.length % 2 ? 'connect' : 'plugIn']({ beforeWrite }));
  const [locked, unplugged] = [await android.connect({ locked: true }), await android.connect({ unplugAt: 'radio' })];

  const { exit, changed, results } = await box.json('flash', '--all', '--yes');
  assert.deepEqual([exit, changed, results.length], [1, true, 18]);
  for (const kit of kits) {
    assertSome(results, { device: kit.id, outcome: 'flashed' });
    assertHolds(kit, factory);
  }
  assertSome(results, { device: locked.id, outcome: 'failed', error: { code: 'bootloader-locked' } });
  assertSome(results, { device: unplugged.id, outcome: 'failed', error: { code: 'device-disconnected' } });
  // The first request is for one byte, to learn the size.
  assertFields(
    web.requests.filter(({ path }) => path === '/lark.zip'),
    [{ sent: 1 }, { sent: factory.zip.length }],
  );
  assert.equal(
    results.reduce((total, result) => total + result.bytesDownloaded, 0),
    factory.zip.length,
  );
});
