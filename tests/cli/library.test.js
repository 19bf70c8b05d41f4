// `installed`, `use`, `uninstall` and `clean`.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import {
  activeNdks,
  assertFields,
  assertSome,
  cachedDownloads,
  exists,
  installEach,
  installedFiles,
  leftovers,
  ndk,
  ndkEntry,
  ndkStudio,
  ndkZip,
  node,
  read,
  under,
  webStudio,
} from '../support/index.js';

test('installed lists each version with its size, source and who needs it', async (t) => {
  const box = ndkStudio(t, 'r25b', 'r27c', 'r28');
  assert.deepEqual((await box.ok('installed')).sdks, []);
  const old = box.engine('old', {
    version: '5.4.0',
    sdks: { Android: { MainVersion: 'r25b', MinVersion: 'r25b', MaxVersion: 'r25b' } },
  });
  const offers = box.path('ue/Engine/Build/Turnkey/TurnkeyManifest.xml');
  box.write({ 'Game/Game.uproject': '{"TargetPlatforms": ["Android"]}' });
  const options = box.options;
  box.options = ['--engine', old, '--project', box.path('Game/Game.uproject'), '--manifest', offers];
  await box.install('Android');
  box.options = options;
  const [, path] = await installEach(box, 'r27c', 'r28');

  const size = Object.values(ndk('r28')).reduce((sum, file) => sum + node(file).content.length, 0);
  assertFields((await box.ok('installed')).sdks, [
    { version: 'r28', path, size, source: box.location('share/r28.zip'), active: true },
    { version: 'r27c', active: false, neededBy: [] },
    { version: 'r25b', active: false },
  ]);
  const { stdout } = await box.run('installed');
  assert.match(stdout, /r28 .*active .*Unreal Engine 5\.8\.0/);
  assert.match(stdout, /r25b .*Game \(5\.4\.0\)/);
});

test('use switches and rolls back without the source', async (t) => {
  const box = ndkStudio(t, 'r27c', 'r28');
  const [older, newer] = await installEach(box, 'r27c', 'r28');
  fs.rmSync(box.path('share'), { recursive: true });

  assertFields(await box.ok('use', 'android', 'R27C'), { changed: true });
  assertFields(await box.verify('Android'), { status: 'valid', installed: { path: older } });
  assertFields(await box.ok('use', 'Android', 'r27c'), { changed: false });
  assert.match((await box.run('use', 'Android', 'r28')).stdout, /^Activated Android r28 /);
  assert.deepEqual(activeNdks(box), [newer]);
});

test('use refuses a version that is absent or gutted, and keeps the active one', async (t) => {
  const box = ndkStudio(t, 'r27c', 'r28');
  const [older, newer] = await installEach(box, 'r27c', 'r28');
  assert.match(JSON.stringify(await box.fails('use', 'Android', 'r29')), /r29.*r27c/);
  fs.rmSync(`${older}/source.properties`);
  assertFields(await box.fails('use', 'Android', 'r27c'), { hint: /repair/ });
  assert.deepEqual(activeNdks(box), [newer]);
});

test('uninstall warns of the engine that needs it, and gives the profile back', async (t) => {
  const box = ndkStudio(t, 'r27c');
  const profile = 'export EDITOR=vi\n';
  box.write({ 'home/.bashrc': profile });
  const [path] = await installEach(box, 'r27c');

  const { diagnostics } = await box.ok('uninstall', 'Android', 'r27c');
  assertSome(diagnostics, { code: 'sdk-needed', message: /5\.8\.0/ });
  assert.equal(exists(path), false);
  assert.equal(box.read('home/.bashrc'), profile);
  assertFields(await box.verify('Android'), { status: 'missing' });
  assert.deepEqual(leftovers(box), []);
});

test('uninstalling an idle version leaves the active one, and keeps files that were added', async (t) => {
  const box = ndkStudio(t, 'r27c', 'r28');
  const [older, newer] = await installEach(box, 'r27c', 'r28');
  box.write({ [`${older}/notes/mine.txt`]: 'mine' });

  const { removed, diagnostics } = await box.ok('uninstall', 'Android', 'r27c');
  assert.deepEqual(
    diagnostics.map(({ code }) => code),
    ['files-kept'],
  );
  assert.equal(read(removed.kept, 'notes/mine.txt'), 'mine');
  assert.deepEqual(installedFiles(removed.kept), ['notes/mine.txt']);
  assert.deepEqual(activeNdks(box), [newer]);
});

test('a forced reinstall keeps files that were added', async (t) => {
  const box = ndkStudio(t, 'r27c');
  const [path] = await installEach(box, 'r27c');
  box.write({ [`${path}/notes/mine.txt`]: 'mine' });

  const { diagnostics } = await box.ok('install', 'Android', '--force');
  assert.ok(diagnostics.some(({ code }) => code === 'files-kept'));
  assert.equal(read(`${path}.kept`, 'notes/mine.txt'), 'mine');
});

test('an SDK that Turnkey did not install is not removed', async (t) => {
  const box = ndkStudio(t, 'r27c');
  box.write(under('own-ndk', ndk()));
  box.env.NDKROOT = box.path('own-ndk');
  assertFields(await box.fails('uninstall', 'Android', 'r27c'), { code: 'not-installed' });
  await box.ok('clean', '--yes');
  assertFields(await box.verify('Android'), { status: 'valid', installed: { path: box.env.NDKROOT } });
});

async function remoteNdks(t, ...versions) {
  const { box, put } = await webStudio(t, ...versions.map((version) => ndkEntry(version, '$(Remote)')));
  versions.forEach((version) => put({ [`${version}.zip`]: ndkZip(version, { big: Buffer.alloc(100_000) }) }));
  return box;
}

test('clean shows what and how much, needs consent, and spares what is active or pinned', async (t) => {
  const box = await remoteNdks(t, 'r27c', 'r28', 'r29');
  await box.ok('lock', 'Android');
  const folders = await installEach(box, 'r29', 'r27c', 'r28');

  const { plan } = await box.ok('clean', '--dry-run');
  assertFields(plan, { sdks: [{ version: 'r27c' }], totalSize: plan.cacheSize + plan.sdks[0].size });
  assert.match((await box.run('clean', '--dry-run')).stdout, /Android r27c.* 100.* kB.*\n.*Download cache +30\d/i);
  assertFields(await box.fails('clean'), { code: 'consent-needed', hint: /--yes/ });
  assert.equal(cachedDownloads(box).length, 3);

  assertFields(await box.ok('clean', '--yes'), { changed: true, freed: plan.totalSize });
  assert.deepEqual(
    folders.map((folder) => exists(folder)),
    [true, false, true],
  );
  assert.deepEqual(cachedDownloads(box), []);
  assertFields(await box.ok('clean'), { changed: false, freed: 0 });
});

test('the cache keeps to its limit by dropping the oldest download', async (t) => {
  const box = await remoteNdks(t, 'r27c', 'r28', 'r29');
  await box.ok('settings', 'set', 'User_CacheLimitGb', '0.00025');
  await installEach(box, 'r27c', 'r28', 'r29');

  const { cache } = await box.ok('installed');
  assert.ok(cache.limit === 250_000 && cache.size <= cache.limit, JSON.stringify(cache));
  const held = cachedDownloads(box).map((file) => read(file).match(/ndk-(\w+)/)[1]);
  assert.deepEqual(held.sort(), ['r28', 'r29']);
});
