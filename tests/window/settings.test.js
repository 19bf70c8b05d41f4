import assert from 'node:assert/strict';
import { test } from 'node:test';
import { built } from '../../scripts/commands.js';
import { entry, manifest, sandbox, studio } from '../support/index.js';
import { card, row } from './app.js';
import { isOpen, pressClose, resize, startBus } from './desktop.js';
import { environmentOf, openApp, register } from './harness.js';

const saved = (box) => JSON.parse(box.read('home/.config/turnkey/settings.json')).variables;

test('download settings and variables are saved, and secrets show nowhere', async (t) => {
  const box = studio(t, entry());
  register(box, 'ue');
  const app = await openApp(t, box);
  await app.press('Settings');
  await app.type('Speed limit, in MB/s', 'fast');
  await app.sees('[role=alert]', /Type a number/);
  await app.type('Speed limit, in MB/s', '2.5');
  await app.type('Proxy', 'artist:hunter2@127.0.0.1:1');
  await app.press('Save');
  await app.sees(card('Variables'), /User_Proxy\s+artist:\*+@127\.0\.0\.1:1\s+You/);
  await app.type('Name', 'Studio_Token');
  await app.type('Value', 'opensesame');
  await app.press('Set the variable');
  await app.sees(card('Variables'), /Studio_Token\s+\*+\s+You/);
  assert.deepEqual(saved(box), {
    User_DownloadLimit: '2.5',
    User_Proxy: 'artist:hunter2@127.0.0.1:1',
    Studio_Token: 'opensesame',
  });

  await app.press('Copy diagnostics');
  await app.sees('dialog', /Copied to the clipboard.*Android: Missing.*Studio_Token/s);
  assert.doesNotMatch((await app.texts('body')) + (await app.field('Proxy').getValue()), /hunter2|opensesame/);
  await app.answer('Close');
  await app.press('Unset Studio_Token');
  await app.seesNo('[aria-label="Unset Studio_Token"]');
  assert.ok(!('Studio_Token' in saved(box)));
});

test('the theme and the window’s size outlast a restart', async (t) => {
  const box = sandbox(t);
  const first = await openApp(t, box);
  await first.press('Settings');
  await first.press('Dark');
  await resize(first, 1000, 650);
  await pressClose(first);
  await first.browser.waitUntil(async () => !(await isOpen(first)));
  await first.close();

  const second = await openApp(t, box);
  await second.browser.$('html[data-theme=dark]').waitForExist();
  await second.browser.waitUntil(async () => (await second.browser.execute('return innerWidth')) === 1000);
});

test('with no engine, a source of one’s own is enough', async (t) => {
  const box = sandbox(t);
  box.write({ 'share/TurnkeyManifest.xml': manifest(entry()) });
  const app = await openApp(t, box);
  await app.press('Add a source');
  await app.type('Location', box.path('share/TurnkeyManifest.xml'));
  await app.browser.keys('Enter');
  await app.sees(card('Manifests'), /1 package/);
  await app.press('Platforms');
  await app.sees(row('Android'), /Missing.*Install/s);
});

test('a second launch hands its project to the first, and ends', async (t) => {
  const box = studio(t, entry());
  box.write({ 'ue/Game/Game.uproject': JSON.stringify({ EngineAssociation: '', TargetPlatforms: ['Android'] }) });
  await startBus(t, box);
  const app = await openApp(t, box);
  await app.sees('h1', /No Unreal Engine found/);

  const env = environmentOf(box, app.display);
  assert.equal((await box.start(built('turnkey-desktop'), [box.path('ue/Game')], { env }).done).status, 0);
  await app.sees('header', /UE 5\.8\.0.*Game/s);
  await app.sees(row('Android'), /Missing/);
  assert.equal((await app.texts('[data-platform]')).length, 1);
});
