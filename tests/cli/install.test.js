import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import {
  assertFields,
  assertSome,
  CLANG,
  entry,
  exists,
  expansion,
  linuxToolchain,
  manifest,
  ndk,
  read,
  sandbox,
  script,
  studio,
  tool,
  under,
  writeTree,
  zipBytes,
} from '../support/index.js';

/** A studio that offers these NDKs as Full packages. */
function withNdks(t, versions, ...entries) {
  const box = studio(t, expansion('ndk-$[Ver].zip'), ...entries);
  for (const version of versions) box.write({ [`share/ndk-${version}.zip`]: zipBytes(under('ndk', ndk(version))) });
  return box;
}

test('install takes the highest valid version, after which the platform is valid', async (t) => {
  const box = withNdks(t, ['r25b', 'r27c', 'r28b', 'r30']);
  const { changed, results } = await box.ok('install', 'android');
  assert.equal(changed, true);
  assertFields(results, [{ platform: 'Android', type: 'Full', version: 'r28b', outcome: 'installed' }]);
  assert.equal(typeof results[0].bytesDownloaded, 'number');

  const { path } = results[0];
  assert.equal(await tool(`${path}/toolchains/llvm/bin/clang`, []), 'clang of r28b\n');
  assert.ok(exists(path, '.turnkey'));
  assertFields(await box.verify('Android'), { status: 'valid', installed: { version: 'r28b', path } });
  assertFields(
    (await box.packages()).filter((offer) => offer.installed),
    [{ version: 'r28b' }],
  );
});

test('a valid platform is left alone, unless a version, a type or --force is given', async (t) => {
  const box = withNdks(t, ['r28']);
  box.write(under('own', ndk('r27c')));
  box.env.NDKROOT = box.path('own');
  const before = box.state();
  assertFields(await box.ok('install', 'Android'), { changed: false, results: [{ outcome: 'up-to-date' }] });
  for (const flags of [['--version', 'r28'], ['--type', 'Full'], ['--force']]) {
    assertFields(await box.install('Android', '--dry-run', ...flags), { outcome: 'planned', version: 'r28' });
  }
  assert.deepEqual(box.state(), before);
});

test('--force puts back a damaged SDK', async (t) => {
  const box = withNdks(t, ['r27c']);
  const { path } = await box.install('Android');
  writeTree(path, { 'toolchains/llvm/bin/clang': 'damaged', stray: '' });
  assertFields(await box.install('Android', '--force'), { outcome: 'installed', path });
  assert.match(read(path, 'toolchains/llvm/bin/clang'), /clang of r27c/);
  assert.ok(!exists(path, 'stray'));
});

test('versions stay side by side, and the last one installed is active', async (t) => {
  const box = withNdks(t, ['r27c', 'r28']);
  const newer = await box.install('Android');
  const main = await box.install('Android', '--version', 'main');
  assert.match(read(newer.path, 'source.properties'), /28\.0/);
  assertFields(await box.verify('Android'), { installed: { version: 'r27c', path: main.path } });
  await box.install('Android', '--version', 'r28');
  assertFields(await box.verify('Android'), { installed: { version: 'r28', path: newer.path } });
});

for (const [types, flags, type] of [
  [['Full', 'BuildOnly', 'AutoSdk'], [], 'AutoSdk'],
  [['Full', 'BuildOnly', 'RunOnly'], [], 'BuildOnly'],
  [['AutoSdk', 'BuildOnly', 'Full'], ['--prefer-full'], 'Full'],
  [['AutoSdk', 'BuildOnly'], ['--prefer-full'], 'BuildOnly'],
  [['AutoSdk', 'Full'], ['--type', 'full'], 'Full'],
]) {
  test(`of ${types.join(', ')}, ${['install', ...flags].join(' ')} chooses ${type}`, async (t) => {
    const box = studio(t, ...types.map((Type) => entry({ Type })));
    box.write({ 'share/sdk.zip': zipBytes(ndk()) });
    assertFields(await box.install('Android', '--dry-run', ...flags), { type, outcome: 'planned' });
  });
}

test('an invalid AutoSdk does not hide a valid Full package', async (t) => {
  const box = withNdks(t, ['r27c'], entry({ Type: 'AutoSdk', Version: '-26' }));
  assertFields(await box.install('Android'), { type: 'Full' });
});

test('with nothing valid on offer, the error says what is needed', async (t) => {
  const box = withNdks(t, ['r25b']);
  assert.match(JSON.stringify(await box.fails('install', 'Android')), /r27c/);
  assert.match(JSON.stringify(await box.fails('install', 'Android', '--version', 'r28')), /r28/);
});

test('a platform that this host cannot build is refused', async (t) => {
  const box = studio(t, entry({ Platform: 'Win64', Version: '10.0.22621.0' }));
  box.write({ 'share/sdk.zip': zipBytes({ 'readme.txt': '' }) });
  assert.match((await box.fails('install', 'Win64')).message, /Win64/);
});

test('--all installs one toolchain for both Linux platforms', async (t) => {
  const box = withNdks(t, ['r27c'], entry({ Platform: 'Linux_x64', Version: CLANG }));
  box.write({ 'share/sdk.zip': zipBytes(linuxToolchain(CLANG)) });
  await box.ok('install', '--all');
  const [android, linux, arm] = (await box.ok('verify', 'Android', 'Linux', 'LinuxArm64')).platforms;
  assert.equal(android.status, 'valid');
  assert.equal(linux.installed.path, arm.installed.path);
});

test("one platform's failure does not stop the next", async (t) => {
  const box = withNdks(t, ['r27c'], entry({ Platform: 'Linux', Version: CLANG }));
  const { exit, changed, results } = await box.json('install', 'Linux', 'Android');
  assert.deepEqual([exit, changed], [1, true]);
  assertSome(results, { platform: 'Linux', outcome: 'failed' });
  assertSome(results, { platform: 'Android', outcome: 'installed' });
});

test('update moves installed platforms to the preferred package, and installs no others', async (t) => {
  const box = withNdks(t, ['r27c', 'r28'], entry({ Platform: 'Linux', Version: CLANG }));
  box.write({ 'share/sdk.zip': zipBytes(linuxToolchain(CLANG)) });
  await box.install('Android', '--version', 'r27c');
  assertFields(await box.ok('update'), { changed: true, results: [{ version: 'r28', outcome: 'installed' }] });
  assertFields(await box.verify('Linux'), { status: 'missing' });
  assertFields(await box.ok('update'), { changed: false });
});

test("a studio's own platform installs with no engine, and its receipt marks it installed", async (t) => {
  const box = sandbox(t);
  box.write({
    'm.xml': manifest(entry({ Platform: 'DevKit', Version: '1.2' })),
    'share/sdk.zip': zipBytes({ 'kit/bin/cc': script('echo kit'), 'kit/readme.txt': '' }),
  });
  box.options = ['--manifest', box.path('m.xml')];
  const { path } = await box.install('DevKit');
  assert.equal(await tool(`${path}/bin/cc`, []), 'kit\n');
  assertFields(await box.install('devkit'), { outcome: 'up-to-date' });

  box.options.push('--engine', box.engine('ue'));
  assertFields(await box.verify('DevKit'), { status: 'valid', installed: { version: '1.2', path } });
  fs.rmSync(`${path}/.turnkey`, { recursive: true });
  assertFields(await box.verify('DevKit'), { status: 'missing' });
});

test('User_QuickSwitchSdkLocation says where SDKs go', async (t) => {
  const box = withNdks(t, ['r27c']);
  await box.ok('settings', 'set', 'User_QuickSwitchSdkLocation', box.path('big disk'));
  assert.ok((await box.install('Android')).path.startsWith(box.path('big disk')));
});

test('TURNKEY_HOME holds everything but the profile', async (t) => {
  const box = withNdks(t, ['r27c']);
  box.env.TURNKEY_HOME = box.path('portable');
  await box.ok('settings', 'set', 'User_Team', 'tools');
  assert.ok((await box.install('Android')).path.startsWith(box.path('portable')));
  assert.deepEqual(
    fs.readdirSync(box.home).filter((name) => !/profile$|rc$/.test(name)),
    [],
  );
});

test('two installs of one package at once both succeed', async (t) => {
  const box = withNdks(t, ['r27c']);
  const [first, second] = await Promise.all([box.install('Android'), box.install('Android')]);
  assert.equal(first.path, second.path);
  assertFields(await box.verify('Android'), { status: 'valid' });
});
