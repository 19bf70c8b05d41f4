import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { built } from '../../scripts/commands.js';
import { apk, GAME, obb } from '../doubles/index.js';
import { androidStudio, entry, sandbox, studio, zipBytes } from '../support/index.js';
import { card, device, pack } from './app.js';
import { startBus } from './desktop.js';
import { environmentOf, openApp, register } from './harness.js';

test('a build goes onto the chosen kits, and a dropped one waits for a device', async (t) => {
  const box = sandbox(t);
  box.write({ '<b>Game.aab': '', 'Game.apk': '' });
  await startBus(t, box);
  const app = await openApp(t, box);
  await app.press('Try the sample studio');
  await app.sees('nav', /Devices\s+3/);
  await app.press('Devices');
  await app.sees(device('SIM-3'), /Install build/);
  await app.tick('Select all');
  await app.press('Install build on the selected devices');
  await app.sees('dialog', /Desk kit.*SampleGame 1\.4\.0.*SampleGame\.pkg.*28 B.*Install on 3 devices/s);
  await app.tick('Include Demo kit');
  const progress = await app.watchProgress(device('SIM-2'));
  await app.answer('Install on 2 devices');
  for (const id of ['SIM-1', 'SIM-2']) await app.sees(device(id), /Installed\s+SampleGame 1\.4\.0/);
  assert.match(await progress(), /\d+%/);

  await app.press('Install build on Demo kit');
  await app.choose('Build', 'A file or folder');
  await app.enter('Path of the build', box.path('<b>Game.aab'));
  await app.sees('dialog [role=alert]', /<b>Game\.aab is an app bundle.*bundletool build-apks/s);
  await app.answer('Copy the command');
  await app.sees('dialog', /Copied/);
  await app.answer('Cancel');
  await app.press('Activity');
  assert.equal((await app.texts(`${card('Finished')} li`)).length, 2);

  // A second launch reaches the window by the same road as a drop.
  await box.start(built('turnkey-desktop'), [box.path('Game.apk')], { env: environmentOf(box, app.display) }).done;
  await app.sees('dialog', /No Android device is connected/);
  assert.equal(await app.field('Path of the build').getValue(), box.path('Game.apk'));
});

test('an Android build that is refused as older goes on, with its OBB, once a downgrade is allowed', async (t) => {
  const { box, android } = await androidStudio(t);
  const [game, data] = [{ 'Game.apk': apk() }, { [`main.7.${GAME}.obb`]: obb('pakchunk0-Android.pak') }];
  box.write({ ...game, ...data });
  register(box, 'ue');
  const phone = await android.connect({ hasNewerApp: true });
  const app = await openApp(t, box);
  await app.press('Devices');
  await app.press('Install build on Lark Pro');
  await app.enter('Path of the build', box.path('Game.apk'));
  await app.answer('Install');
  await app.sees(device(phone.id), /newer version of the game.*Allow a downgrade/s);

  await app.press('Try again');
  await app.tick('Allow a downgrade');
  await app.answer('Install');
  await app.sees(device(phone.id), /Installed\s+Game\.apk/);
  assert.deepEqual([phone.app, phone.storage.below(`/sdcard/Android/obb/${GAME}`)], [game, data]);
});

test('a pack is fetched through imitated troubles and removed, and a project’s are checked', async (t) => {
  const offer = (Version) =>
    entry({ Type: 'Misc', Project: 'Game', Name: 'Level2', Version, Source: '$(Share)/level.zip' });
  const box = studio(t, offer('1.9'), offer('1.10'));
  box.write({
    'share/level.zip': zipBytes({ 'pakchunk2-Android.pak': 'level' }),
    'home/.config/turnkey/play-limits.json': '{ "meteredBytes": 10 }',
    'Game/Game.uproject': '{}',
    'Game/Build/Android/gradle/assetpacks/on-demand/2<b>/src/main/assets/pakchunk2-Android.pak': 'level',
  });
  register(box, 'ue');
  const app = await openApp(t, box);
  await app.press('Library');
  await app.choose('Version', '1.9');
  await app.click(`${card('Asset packs')} summary`);
  await app.choose('Network', 'Failing');
  await app.press('Fetch Level2');
  await app.sees(pack('Level2'), /Fetch failed.*NETWORK_ERROR/s);

  await app.choose('Network', 'Metered');
  await app.press('Try again');
  await app.answer('Not now');
  await app.sees(pack('Level2'), /Not fetched.*cancelled/s);
  await app.press('Fetch Level2');
  await app.answer('Download');
  await app.sees(pack('Level2'), /1\.9.Level2\s+Fetched/);
  const folder = box.path('home/.local/share/turnkey/packs/game/1.9/Level2');
  assert.equal(fs.readFileSync(`${folder}/pakchunk2-Android.pak`, 'utf8'), 'level');
  await app.press('Remove Level2');
  await app.sees(pack('Level2'), /Not fetched/);
  assert.ok(!fs.existsSync(folder));

  await app.press('Check asset packs');
  await app.enter('Path of an .apks file or a project', box.path('Game'));
  await app.sees('dialog', /1 pack, \d+ faults.*2<b>\s+On-demand/s);
});
