import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';
import { entry, ndk, script, studio, webStudio, zipBytes } from '../support/index.js';
import { card, row } from './app.js';
import { openApp, register } from './harness.js';

test('a download is paused, resumed, cancelled and retried, and leaves a log', async (t) => {
  const { box, put } = await webStudio(t, entry({ Name: 'NDK', Source: '$(Remote)/ndk.zip' }));
  put({ 'ndk.zip': zipBytes({ ...ndk(), 'large.bin': randomBytes(30_000_000) }) });
  await box.ok('settings', 'set', 'User_DownloadLimit', '0.5');
  register(box, 'ue');
  const app = await openApp(t, box);
  await app.press('Install Android');
  await app.press('Activity');
  await app.sees(card('Under way'), /Downloading.* of 30\.0 MB.*\/s.*left/s);
  await app.press('Pause NDK');
  await app.sees(card('Under way'), /Paused/);
  await app.press('Resume NDK');
  await app.sees(card('Under way'), /Installing.*\/s/s);

  await box.ok('settings', 'unset', 'User_DownloadLimit');
  await app.press('Cancel NDK');
  await app.sees(card('Finished'), /Cancelled/);
  await app.press('Platforms');
  await app.press('Refresh');
  await app.press('Activity');
  await app.press('Retry NDK');
  await app.sees(card('Finished'), /Installed.*Cancelled/s);
  await app.press('Log of NDK');
  await app.sees('dialog', /installing Android.*Unpack/s);
  await app.answer('Close');
  await app.press('Clear');
  await app.sees('[role=status]', /Nothing is running/);
});

test('the web view cannot be reloaded under a job, and F5 reads the sources again', async (t) => {
  const kit = (Platform) => entry({ Platform, Name: Platform, Version: '1.0' });
  const box = studio(t, kit('KitA'));
  box.write({ 'share/sdk.zip': zipBytes({ 'Install.sh': script('echo working; exec sleep 100') }) });
  register(box, 'ue');
  const app = await openApp(t, box);
  await app.press('Install KitA');
  await app.sees(row('KitA'), /Running the installer/);

  box.manifest(kit('KitA'), kit('KitB'));
  await app.browser.keys('F5');
  await app.sees(row('KitB'), /Missing/);
  await app.sees(row('KitA'), /Running the installer/);

  await app.browser.keys(['Control', 'f']);
  assert.equal(await app.browser.execute('return document.activeElement.role'), 'searchbox');
  const menuOpens = (selector) =>
    app.browser.execute(
      `return document.querySelector('${selector}')
        .dispatchEvent(new MouseEvent('contextmenu', { bubbles: true, cancelable: true }))`,
    );
  assert.deepEqual([await menuOpens('main'), await menuOpens('[role=searchbox]')], [false, true]);
  await app.press('Cancel installing KitA');
  await app.sees(row('KitA'), /Cancelled/);
});

test('a third install waits for its turn', async (t) => {
  const kits = ['KitA', 'KitB', 'KitC'];
  const box = studio(t, ...kits.map((Platform) => entry({ Platform, Name: Platform, Version: '1.0' })));
  box.write({ 'share/sdk.zip': zipBytes({ 'Install.sh': script('echo working; exec sleep 100') }) });
  register(box, 'ue');
  const app = await openApp(t, box);
  for (const kit of kits) await app.press(`Install ${kit}`);
  await app.sees(row('KitC'), /Queued/);
  await app.press('Cancel installing KitA');
  await app.sees(row('KitC'), /Running the installer/);
  for (const kit of ['KitB', 'KitC']) {
    await app.press(`Cancel installing ${kit}`);
    await app.sees(row(kit), /Cancelled/);
  }
});
