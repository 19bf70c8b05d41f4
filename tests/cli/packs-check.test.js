// `packs check`, of projects and of built sets.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { apkSet, obb } from '../doubles/index.js';
import { assertFields, assertSome, sandbox, studio, tool, under, zipBytes } from '../support/index.js';

const PACKS = 'Game/Build/Android/gradle/assetpacks';
const INI = 'Game/Config/DefaultEngine.ini';
const LIMITS = 'home/.config/turnkey/play-limits.json';
const ANDROID = '[/Script/AndroidRuntimeSettings.AndroidRuntimeSettings]';
const PLUGIN = '[/Script/GooglePADEditor.GooglePADRuntimeSettings]';

const chunk = (number, ending = 'pak') => `pakchunk${number}-Android.${ending}`;
const filled = (names) => Object.fromEntries(names.map((name) => [name, '12345']));
const staged = (...names) => under('Game/Saved/StagedBuilds/Android_ASTC/Game/Content/Paks', filled(names));

function packFolder(mode, name, ...files) {
  const gradle = `assetPack {\n  packName = "${name}"\n  dynamicDelivery {\n    deliveryType = "${mode}"\n  }\n}\n`;
  return under(`${PACKS}/${mode}/${name}`, { 'build.gradle': gradle, ...under('src/main/assets', filled(files)) });
}

function settings(...filters) {
  const android = [ANDROID, 'bEnableBundle=True', ...filters.map((filter) => `+ObbFilters="${filter}"`)];
  return [...android, '', PLUGIN, 'bEnablePlugin=True', 'bOnlyDistribution=False', ''].join('\n');
}

/** A project with nothing wrong: chunk 0 is in the OBB, and 1 and 2 in packs. */
function project(t, start = sandbox) {
  const box = start(t);
  box.write({
    'Game/Game.uproject': '{}',
    [INI]: settings('-*pakchunk1*', '-*pakchunk2*'),
    ...packFolder('fast-follow', 'Music', chunk(1), chunk(1, 'utoc'), chunk(1, 'ucas')),
    ...packFolder('on-demand', 'Level_2', chunk(2)),
    ...staged(chunk(0), chunk(1), chunk(1, 'utoc'), chunk(1, 'ucas'), chunk(2)),
  });
  return box;
}

/** Asserts that the check fails with these errors and no others, and returns its answer. */
async function assertErrors(box, path, ...expected) {
  const result = await box.json('packs', 'check', box.path(path));
  const errors = result.diagnostics.filter(({ severity }) => severity === 'error');
  for (const error of expected) assertSome(errors, error);
  assert.deepEqual([result.exit, errors.length], [1, expected.length], JSON.stringify(result, null, 2));
  return result;
}

test('a good project lists its packs, however its settings were saved', async (t) => {
  const box = project(t);
  const { stdout } = await box.run('packs', 'check', '--project', box.path('Game/Game.uproject'));
  assert.match(stdout, /Music +fast-follow +15 B\nLevel_2 +on-demand +5 B/);

  const text = box.read(INI);
  const typed = text.toLowerCase().replaceAll('=', ' = ').replaceAll('"', '').replaceAll('\n', ' \t\n  ');
  const edited = `${PLUGIN}\nbEnablePlugin=False\n${text}${ANDROID}\n;bEnableBundle=False\n+ObbFilters=-*\n-ObbFilters=-*`;
  const legacy = Buffer.from(`; café\r\n${text}`, 'latin1');
  const wide = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  for (const saved of [`\ufeff${text}`, wide, legacy, typed, edited]) {
    box.write({ [INI]: saved });
    assertFields(await box.ok('packs', 'check', '../Game'), {
      packs: [{ name: 'Music', mode: 'fast-follow', size: 15 }, { chunks: [chunk(2)] }],
      diagnostics: [],
    });
  }
});

test('bad names, repeated names and wrong folders fail', async (t) => {
  const box = project(t);
  const names = ['2fast', 'my-pack', 'Größe', 'base', 'obbassets'];
  for (const name of [...names, 'Music']) box.write(packFolder('install-time', name, 'movie.mp4'));
  box.write({
    ...packFolder('ondemand', 'Lost', 'movie.mp4'),
    [`${PACKS}/on-demand/Bare/`]: '',
    [`${PACKS}/on-demand/Level_2/build.gradle`]: "// packName = 'Level_2'\npackName = 'Copied'\n",
  });
  const { diagnostics } = await assertErrors(
    box,
    'Game',
    ...names.map((name) => ({ code: 'bad-pack-name', message: new RegExp(name) })),
    { code: 'repeated-pack-name', message: /Music.*install-time.*fast-follow/ },
    ...[/ondemand/, /Bare.*build\.gradle/, /Copied/].map((message) => ({ code: 'bad-pack-folder', message })),
  );
  assertSome(diagnostics, { severity: 'warning', code: 'empty-pack', message: /Bare/ });
});

test('each setting that turns the plugin off is named, with its file, and doctor shows it too', async (t) => {
  const box = project(t, studio);
  const doctor = async () => {
    const { platforms } = await box.json('doctor', 'Android', '--project', box.path('Game/Game.uproject'));
    return platforms[0].problems.filter(({ code }) => /pack(s|\b)/.test(code));
  };
  assert.deepEqual(await doctor(), []);

  box.write({
    [INI]: `${ANDROID}\n+ObbFilters=-*pakchunk1*\n+ObbFilters=-*pakchunk2*\nbPackageDataInsideApk=True\n`,
    'Game/Config/Android/AndroidEngine.ini': `${ANDROID}\nbAllowPatchOBBFile=True\n`,
    'Game/Game.uproject': '{ "plugins": [{ "Name": "GooglePAD", "Enabled": false, }] } // as a person saved it',
  });
  const off = (message, location) => ({ code: 'packs-turned-off', message, location });
  const { diagnostics } = await assertErrors(
    box,
    'Game',
    ...[/bEnablePlugin/, /bEnableBundle/, /bPackageDataInsideApk/].map((key) => off(key, /DefaultEngine\.ini$/)),
    off(/bAllowPatchOBBFile/, /AndroidEngine\.ini$/),
    off(/GooglePAD/, /Game\.uproject$/),
  );
  assertSome(diagnostics, { severity: 'warning', message: /bOnlyDistribution/ });
  assertFields(await doctor(), Array(5).fill({ code: 'packs-turned-off' }));

  fs.rmSync(box.path(PACKS), { recursive: true });
  assert.deepEqual(await doctor(), []);
  assertFields(await box.fails('packs', 'check', '../Game'), { code: 'no-packs' });
});

test('a chunk must be in the OBB or in one pack', async (t) => {
  const box = project(t);
  box.write({
    [INI]: settings('-*pakchunk1*', '-*pakchunk3-*'),
    ...packFolder('on-demand', 'Twin', chunk(1)),
    ...staged(chunk(3), chunk(10)),
  });
  const both = [
    { code: 'chunk-in-both', message: /OBB.*Level_2.*pakchunk2/, hint: /\+ObbFilters="-\*pakchunk2-\*"/ },
    { code: 'chunk-in-both', message: /Music.*Twin/ },
  ];
  const lost = { code: 'chunk-in-neither', message: /pakchunk3/ };
  const tenth = { code: 'chunk-in-neither', message: /pakchunk10/, hint: /also matches chunk 10/ };
  await assertErrors(box, 'Game', ...both, lost, tenth);

  fs.rmSync(box.path('Game/Saved'), { recursive: true });
  fs.rmSync(box.path(PACKS, 'fast-follow/Music/src/main/assets', chunk(1, 'ucas')));
  const { diagnostics } = await assertErrors(box, 'Game', ...both, lost, { message: /pakchunk1-Android\.ucas/ });
  assertSome(diagnostics, { severity: 'warning', code: 'no-staged-build' });
});

test("Play's limits hold to the byte, and a file among the settings replaces them", async (t) => {
  const box = project(t);
  const sparse = (mode, name, size) => {
    box.write(packFolder(mode, name, 'movie.mp4'));
    fs.truncateSync(box.path(PACKS, mode, name, 'src/main/assets/movie.mp4'), size);
  };
  // With the 5 bytes of the OBB and the 20 of the first two packs, each total is at its limit.
  const fill = (extra) => {
    for (const [index, size] of [1.5e9, 1.5e9, 1e9 - 5 + extra].entries()) sparse('install-time', `A${index}`, size);
    for (let index = 0; index < 20; index++) sparse('on-demand', `B${index}`, 1.5e9 + (index ? -1 : extra - 1));
    for (let index = 0; index < 75 + extra; index++) sparse('fast-follow', `C${index}`, 0);
  };
  fill(0);
  assert.equal((await box.ok('packs', 'check', '../Game')).packs.length, 100);

  fill(2);
  const over = [/`B0`.* 1 B over.* 1\.5 GB/, /install-time.* 4\.0 GB/, /on-demand.* 30\.0 GB/, /102 packs.* 100/];
  await assertErrors(box, 'Game', ...over.map((message) => ({ code: 'play-limit', message })));

  box.write({ [LIMITS]: JSON.stringify({ asOf: 'May', packBytes: 2e9, installTimeBytes: 5e9, deferredBytes: 4e10 }) });
  await assertErrors(box, 'Game', { message: /102 packs/, hint: /as of May/ });
  box.write({ [LIMITS]: '{ "pakBytes": 1 }' });
  assertFields(await box.fails('packs', 'check', '../Game'), { code: 'damaged-file', message: /limits.*pakBytes/ });
});

test('a built set is checked by what its splits hold', async (t) => {
  const box = sandbox(t);
  const slice = (name, mode, ...files) => ({ name, mode, files: under('assets', filled(files)) });
  const inObb = (...chunks) => ({
    ...slice('obbassets', 'install-time'),
    files: { 'assets/main.obb.png': obb(...chunks) },
  });
  const good = apkSet({
    packs: [inObb(chunk(0)), { ...slice('Level2', 'on-demand', chunk(2)), textures: ['astc', 'etc2'] }],
  });
  const faulty = [
    inObb(chunk(0), chunk(2)),
    slice('Level2', 'on-demand', chunk(2)),
    slice('level2', 'fast-follow', chunk(3), chunk(3, 'utoc')),
    slice('my-pack', 'on-demand'),
  ];
  box.write({
    'Good.apks': good.zip,
    'Faulty.apks': apkSet({ packs: faulty, testing: null }).zip,
    'None.apks': apkSet().zip,
    'Game.apk': zipBytes({ 'classes.dex': '' }),
    'Game.aab': '',
  });
  // One device takes one texture format.
  const size = Buffer.concat(Object.values(good.splits('Level2-master', 'Level2-astc'))).length;
  const packs = [{ mode: 'install-time' }, { name: 'Level2', mode: 'on-demand', size, chunks: [chunk(2)] }];
  assertFields(await box.ok('packs', 'check', '../Good.apks'), { packs, diagnostics: [] });

  await tool('unzip', ['-q', '../Good.apks'], { cwd: box.cwd });
  await tool('zip', ['-qr', '../Deflated.apks', '.'], { cwd: box.cwd });
  assertFields(await box.ok('packs', 'check', '../Deflated.apks'), { packs: [{}, { chunks: [chunk(2)] }] });

  box.write({ [LIMITS]: JSON.stringify({ packs: 3 }) });
  const { diagnostics } = await assertErrors(
    box,
    'Faulty.apks',
    { code: 'chunk-in-both', message: /OBB.*Level2/ },
    { code: 'chunk-in-neither', message: /pakchunk3-Android\.ucas/ },
    ...['repeated-pack-name', 'bad-pack-name', 'play-limit'].map((code) => ({ code })),
  );
  assertSome(diagnostics, { severity: 'warning', code: 'needs-bundletool' });

  const refusals = { 'None.apks': 'no-packs', 'Game.apk': 'not-a-build', 'Game.aab': 'needs-bundletool' };
  for (const [name, code] of Object.entries({ ...refusals, 'Typo.apks': 'not-found' }))
    assertFields(await box.fails('packs', 'check', box.path(name)), { code });
  assertFields(await box.fails('packs', 'check'), { code: 'project-not-found' });
});
