import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { hang, standIn } from '../doubles/index.js';
import { consoleStudio, DEFINITION, DEFINITION_FILE, sandbox } from '../support/index.js';
import { device } from './app.js';
import { isOpen, pressClose } from './desktop.js';
import { openApp, register } from './harness.js';

async function openDevices(t, box) {
  register(box, 'ue');
  const app = await openApp(t, box);
  await app.press('Devices');
  return app;
}

test('two of the sample’s kits are flashed together', async (t) => {
  const app = await openApp(t, sandbox(t));
  await app.press('Try the sample studio');
  await app.sees('nav', /Devices\s+3/);
  await app.press('Devices');
  await app.sees(device('SIM-1'), /Desk kit\s+Simulated.*Too old.*Update/s);

  await app.tick('Select Desk kit');
  await app.tick('Select QA kit');
  await app.press('Flash 2 devices');
  await app.sees('dialog', /Desk kit.*2\.4\.0 → 3\.1\.0.*QA kit.*3\.0\.0 → 3\.1\.0.*User data is kept/s);
  const progress = await app.watchProgress(device('SIM-2'));
  await app.answer('Flash');
  for (const id of ['SIM-1', 'SIM-2']) await app.sees(device(id), /Ready\s+3\.1\.0.*Flashed/s);
  assert.match(await progress(), /\d+%/);

  await app.press('Log of QA kit');
  await app.sees('dialog', /Writing SIM-2: 100%.*done/s);
  await app.answer('Close');
  await app.press('Control Demo kit');
  await app.press('Restart');
  await app.sees(device('SIM-3'), /Restart sent/);
});

test('erasing and downgrading each need their own agreement', async (t) => {
  const { box, offer, kitctl } = consoleStudio(t, { K1: { type: 'Dev', version: 'FW2.5' } });
  const wiping = 'flash-wipe = ["kitctl", "flash", "$(DeviceId)", "$(CopyOutputPath)", "--wipe"]';
  box.write({ [DEFINITION_FILE]: DEFINITION + wiping });
  offer({ 'FW2.1': 'Dev', 'FW2.9': 'Dev' });
  const app = await openDevices(t, box);
  await app.sees(device('K1'), /FW2\.9 is on offer/);
  await app.tick('Select all');
  await app.tick('Erase user data');
  await app.press('Version');
  await app.press('FW2.1');
  await app.press('Flash 1 device');

  for (const danger of ['Erase all user data on K1', 'Downgrade K1']) {
    await app.sees('dialog button:disabled', /Erase and flash/);
    await app.tick(danger);
  }
  assert.deepEqual(kitctl.calls('flash'), []);
  await app.answer('Erase and flash');
  await app.sees(device('K1'), /Flashed/);
  assert.equal(kitctl.firmwareOf('K1'), 'FW2.1\n');
  assert.equal(kitctl.calls('flash')[0].at(-1), '--wipe');
});

test('kits come and go while another platform’s tool hangs, and each state has its cure', async (t) => {
  const { box } = consoleStudio(t);
  box.env.User_DeviceProbeSeconds = '100';
  hang(box, 'idevice_id');
  standIn(box, 'adb', `printf 'List of devices attached\\nA1B2 unauthorized usb:1-4 transport_id:3\\n'`);
  const app = await openDevices(t, box);
  await app.sees(device('A1B2'), /Not allowed.*USB debugging prompt/s);

  box.write({ 'arriving/type': '<b>Dev\n', 'arriving/version': 'FW1.0\n' });
  fs.renameSync(box.path('arriving'), box.path('consoles/K7'));
  await app.sees(device('K7'), /<b>Dev.*Too old.*No package fits/s);
  fs.renameSync(box.path('consoles/K7'), box.path('gone'));
  await app.seesNo(device('K7'));
});

test('one kit’s failure stops no other, and the app does not quit in mid-write', async (t) => {
  const old = { type: 'Dev', version: 'FW1.0' };
  const { box, offer, kitctl } = consoleStudio(t, { K1: { ...old, faulty: true }, K2: { ...old, held: true } });
  offer({ 'FW2.9': 'Dev' });
  const app = await openDevices(t, box);
  await app.sees(device('K2'), /Update/);
  await app.tick('Select all');
  await app.press('Flash 2 devices');
  await app.answer('Flash');
  await app.sees(`${device('K1')} [role=alert]`, /worn out/);
  await app.sees(device('K2'), /Flashing.*Writing 50%/s);
  fs.renameSync(box.path('consoles/K1'), box.path('gone'));
  await app.sees(device('K1'), /Offline.*worn out/s);

  await pressClose(app);
  await app.sees('dialog', /Quit while Turnkey is working.*Flashing K2/s);
  await app.answer('Keep working');
  await app.press('Cancel flashing K2');
  await app.sees(device('K2'), /Stopping after this step/);
  await pressClose(app);
  await app.answer('Stop and quit');
  await app.sees('dialog', /Stopping…/);

  kitctl.release('K2');
  await app.browser.waitUntil(async () => !(await isOpen(app)));
  assert.equal(kitctl.firmwareOf('K2'), 'FW2.9\n');
});
