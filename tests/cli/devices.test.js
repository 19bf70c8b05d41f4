import assert from 'node:assert/strict';
import { test } from 'node:test';
import { callsOf, connectApple, hang, standIn, uninstall } from '../doubles/index.js';
import {
  androidStudio,
  assertFields,
  assertSome,
  complaints,
  consoleStudio,
  firmware,
  script,
  studio,
  until,
} from '../support/index.js';

const PHONE = { id: '0001-AA', name: 'QA phone', type: 'iPhone15,2', version: '17.5' };
const KITS = { K1: { type: 'Dev', version: 'FW2.0' } };

test('Android devices are listed in every state, each with its cure', async (t) => {
  const { box, android } = await androidStudio(t);
  const ready = await android.plugIn();
  const cases = [
    [await android.connect({ unauthorized: true }), 'unauthorized', /prompt/],
    [await android.connect({ silent: true }), 'offline', /plug it in/],
    [await android.connect({ mode: 'recovery' }), 'recovery', /reboot/],
    [await android.connect({ mode: 'sideload' }), 'recovery', /reboot/],
    [await android.connect({ mode: 'bootloader' }), 'bootloader', /reboot/],
    [await android.plugIn({ mode: 'bootloader' }), 'bootloader', /reboot/],
  ];

  const { devices } = await box.ok('devices', 'Android');
  assert.equal(devices.length, cases.length + 1);
  const facts = { platform: 'Android', name: 'Lark Pro', type: 'lark', softwareVersion: '34', buildId: ready.build };
  assertSome(devices, { id: ready.id, ...facts, state: 'ready', status: 'valid', update: null, problem: null });
  for (const [{ id }, state, hint] of cases) assertSome(devices, { id, state, status: 'unknown', problem: { hint } });
  assertSome(devices, { state: 'bootloader', type: 'lark' });

  const { stdout } = await box.run('devices');
  assert.match(stdout, /Android@LARK0001 +Lark Pro +lark +ready +34/);
  assert.match(stdout, /accept the USB debugging prompt/);
});

test('a device that this user may not open is listed with the cure, by either tool', async (t) => {
  const box = studio(t);
  const denied = 'no permissions (missing udev rules? user is in the plugdev group); see [http://example.com/device]';
  standIn(box, 'adb', `printf 'List of devices attached\\nG7H8J9       ${denied} usb:1-4 transport_id:3\\n\\n'`);
  standIn(box, 'fastboot', `printf '${denied}\\t fastboot\\n'`);

  const cured = { state: 'no-permission', problem: { hint: /udev/ } };
  assertFields(await box.ok('devices', 'Android'), { devices: [{ id: 'G7H8J9', ...cured }, cured] });
  assertFields(await box.fails('flash', 'Android@G7H8J9', '--yes'), { code: 'device-no-permission' });
});

test("software is judged by the engine's range", async (t) => {
  const { box, android } = await androidStudio(t);
  const statuses = { 25: 'too-old', 26: 'valid', 36: 'valid', 37: 'too-new' };
  for (const sdk of Object.keys(statuses)) await android.connect({ sdk, listsProperties: sdk !== '26' });
  const { devices } = await box.ok('devices', 'Android');
  assert.deepEqual(Object.fromEntries(devices.map((device) => [device.softwareVersion, device.status])), statuses);
});

test('one device can be asked for by name, and one that is absent fails', async (t) => {
  const { box, android } = await androidStudio(t);
  await android.plugIn();
  const { id, target } = await android.plugIn();
  assertFields(await box.ok('devices', target), { devices: [{ id }] });
  assertFields(await box.json('devices', 'Android@NOBODY'), { exit: 1, diagnostics: [{ code: 'device-not-found' }] });
});

test('this computer is a device, and is never flashed', async (t) => {
  const box = studio(t, firmware('1', '$(Share)/linux.zip', { Platform: 'Linux' }));
  box.write({ 'share/linux.zip': 'firmware' });
  assertFields(await box.ok('devices'), { devices: [{ platform: 'Linux', type: 'Computer', update: null }] });
  assertFields(await box.fails('flash', '--all', '--yes'), { code: 'no-devices' });
});

test("ANDROID_HOME's tools are preferred to those on PATH", async (t) => {
  const box = studio(t);
  box.write({ 'sdk/platform-tools/adb': script(`printf 'List of devices attached\\nFROMSDK  offline\\n'`) });
  box.env.ANDROID_HOME = box.path('sdk');
  assertFields(await box.ok('devices', 'Android'), { devices: [{ id: 'FROMSDK' }] });
  assert.deepEqual(callsOf(box, 'adb'), []);
});

test('iPhones and Apple TVs are listed, on USB or the network, trusted or not', async (t) => {
  const box = studio(t);
  const television = { id: '0002-BB', name: 'Lounge', type: 'AppleTV14,1', version: '18.0', onNetwork: true };
  connectApple(box, PHONE, television, { id: '0003-CC', untrusted: true });

  assertFields(await box.ok('devices', 'IOS', 'TVOS'), {
    devices: [
      { platform: 'IOS', id: PHONE.id, name: 'QA phone', type: 'iPhone15,2', softwareVersion: '17.5', state: 'ready' },
      { id: '0003-CC', state: 'unauthorized', problem: { hint: /Trust/ } },
      { platform: 'TVOS', id: television.id, softwareVersion: '18.0', state: 'ready' },
    ],
  });
  await box.ok('device', 'reboot', `TVOS@${television.id}`);
  await box.ok('device', 'power-off', `IOS@${PHONE.id}`);
  assert.deepEqual(callsOf(box, 'idevicediagnostics'), [
    ['-u', television.id, '-n', 'restart'],
    ['-u', PHONE.id, 'shutdown'],
  ]);
});

test('an iPhone is not flashed from Linux', async (t) => {
  const box = studio(t, firmware('18.1', '$(Share)/phone.ipsw', { Platform: 'IOS' }));
  box.write({ 'share/phone.ipsw': 'firmware' });
  connectApple(box, PHONE);
  const error = await box.fails('flash', `IOS@${PHONE.id}`, '--version', '18.1', '--yes');
  assertFields(error, { code: 'not-supported', message: /Mac/ });
});

test('a hung tool is given up on and named, and the others are still listed', async (t) => {
  const { box } = consoleStudio(t, KITS);
  connectApple(box, PHONE);
  hang(box, 'adb');
  box.env.User_DeviceProbeSeconds = '6';

  const result = await box.ok('devices');
  assertSome(result.devices, { id: 'K1' });
  assertSome(result.devices, { id: PHONE.id });
  assertFields(complaints(result), [{ severity: 'warning', message: /adb/ }]);
});

test('no probe waits for another', async (t) => {
  const { box } = consoleStudio(t);
  const tools = ['adb', 'fastboot', 'idevice_id', 'kitctl'];
  for (const name of tools) standIn(box, name, `while [ ! -e '${box.path('go')}' ]; do sleep 0.05; done`);
  box.env.User_DeviceProbeSeconds = '600';

  const listing = box.ok('devices');
  await until(() => tools.every((name) => callsOf(box, name).length > 0));
  box.write({ go: '' });
  assert.deepEqual(complaints(await listing), []);
});

test('a missing tool bothers only someone who asks for its platform', async (t) => {
  const { box } = consoleStudio(t, KITS);
  uninstall(box, 'adb', 'fastboot', 'idevice_id');

  const all = await box.ok('devices');
  assertSome(all.devices, { id: 'K1' });
  assert.deepEqual(complaints(all), []);
  assertSome(complaints(await box.json('devices', 'Android')), { code: 'tool-missing', hint: /platform-tools/ });
});

test('an Android device is connected, rebooted, disconnected and powered off', async (t) => {
  const { box, android } = await androidStudio(t);
  const [device, bystander] = [await android.create(), await android.plugIn()];

  await box.ok('device', 'connect', device.target);
  assertFields(await box.ok('devices', device.target), { devices: [{ state: 'ready' }] });
  await box.ok('device', 'disconnect', device.target);
  assertFields(await box.ok('devices', 'Android'), { devices: [{ id: bystander.id }] });
  await box.ok('device', 'connect', device.target);
  await box.ok('device', 'reboot', device.target);
  assert.deepEqual([device.history, bystander.history], [['restart android'], []]);

  await box.ok('device', 'power-off', bystander.target);
  assert.equal(bystander.mode, 'off');
  assertFields(await box.fails('device', 'power-on', bystander.target), { code: 'not-supported' });
});

test('a connection that fails is a failure, although adb exits with 0', async (t) => {
  const { box, android } = await androidStudio(t);
  const device = await android.create();
  device.close();
  assertFields(await box.fails('device', 'connect', device.target), {
    code: 'tool-failed',
    message: /failed to connect/,
  });
});

test('a device is rebooted out of its bootloader', async (t) => {
  const { box, android } = await androidStudio(t);
  for (const device of [await android.plugIn({ mode: 'bootloader' }), await android.connect({ mode: 'bootloader' })]) {
    await box.ok('device', 'reboot', device.target);
    assert.deepEqual(device.history, ['restart android']);
  }
});

test('a device must be named as PLATFORM@ID, with an id that no tool takes for an option', async (t) => {
  const box = studio(t);
  for (const args of [
    ['flash'],
    ['flash', 'Android'],
    ['flash', '--all', 'Android@A'],
    ['device', 'melt', 'Android@A'],
  ])
    assertFields(await box.json(...args), { exit: 2 });
  assertFields(await box.fails('device', 'reboot', 'Android@-d'), { code: 'bad-device' });
  assert.deepEqual(callsOf(box, 'adb'), []);
});
