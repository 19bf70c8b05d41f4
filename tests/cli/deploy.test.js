// `deploy` and InstallBuild, with the real adb and loopback devices.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { apk, GAME, obb, startAndroid } from '../doubles/index.js';
import {
  androidStudio,
  answer,
  assertFields,
  binary,
  consoleStudio,
  DEFINITION,
  DEFINITION_FILE,
  driveStudio,
  entry,
  fileStudio,
  perforceStudio,
  sha256,
  under,
  webStudio,
  zipBytes,
} from '../support/index.js';

const OBB_FOLDER = `/sdcard/Android/obb/${GAME}`;
const MAIN = `main.7.${GAME}.obb`;
const APP = { 'Game.apk': apk() };
const DATA = { [MAIN]: obb('pakchunk0-Android.pak'), [`patch.7.${GAME}.obb`]: obb('pakchunk1-Android.pak') };
const OTHERS = { [`main.6.${GAME}.obb`]: obb('old.pak'), 'main.7.com.other.app.obb': obb('other.pak') };
const BUILD = { ...APP, ...DATA, ...OTHERS };

const build = (Version, Source, fields) => entry({ Type: 'Build', Project: 'Game', Version, Source, ...fields });

/** Asserts that a device holds the game, then clears it for the next build. */
function assertDeployed(device, app = APP) {
  assert.deepEqual(device.app, app);
  assert.deepEqual(device.storage.below(OBB_FOLDER), DATA);
  device.app = null;
  device.storage.files.clear();
}

test('an .apk goes on with its own OBBs: from a file, a folder or a zip', async (t) => {
  const { box, android } = await androidStudio(t);
  const device = await android.connect();
  const packaged = { ...BUILD, 'Game-x64.apk': apk({ abis: ['x86_64'] }), 'AFS_Game.apk': apk(), '._Game.apk': '' };
  box.write({ ...under("cwd/Ann's build", packaged), 'cwd/game.zip': zipBytes(under('Android_ASTC', packaged)) });

  const planned = await box.ok('deploy', "Ann's build/Game.apk", '--dry-run');
  assertFields(planned, { changed: false, results: [{ device: device.id, outcome: 'planned' }] });
  assert.deepEqual(device.history, []);

  for (const source of ["Ann's build/Game.apk", "Ann's build", 'game.zip']) {
    const done = await box.ok('deploy', source, device.target);
    assertFields(done, { changed: true, results: [{ platform: 'Android', type: 'Build', outcome: 'installed' }] });
    assertDeployed(device);
  }

  Object.assign(device, { abis: ['x86_64', 'arm64-v8a'], guardsAppFolders: true });
  assert.match((await box.run('deploy', "Ann's build")).stdout, /^Installed Ann's build on Android@127/);
  assertDeployed(device, { 'Game-x64.apk': packaged['Game-x64.apk'] });
});

for (const [name, start] of Object.entries({ fileStudio, webStudio, driveStudio, perforceStudio })) {
  test(`the latest Build entry goes on with its OBBs, in a ${name}`, async (t) => {
    const entries = [build('1.9', '$(Remote)/1.9/Game.apk'), build('1.10', '$(Remote)/1.10/Game.apk')];
    const { box, put, web } = await start(t, ...entries);
    put({ '1.9/Game.apk': apk({ versionCode: 6 }), ...under('1.10', BUILD) });
    if (web) web.missing = 403;
    const device = await (await startAndroid(t, box)).connect();

    assertFields(await box.ok('deploy'), { results: [{ version: '1.10', outcome: 'installed' }] });
    assertDeployed(device);
  });
}

test('an entry is chosen by project, version or name, and its hash is checked', async (t) => {
  const { box, android } = await androidStudio(t);
  const device = await android.connect();
  box.manifest(
    build('1', '$(Share)/Game.apk', { Name: 'Nightly' }),
    build('2', '$(Share)/Changed.apk'),
    build('2', '$(Share)/Other.apk', { Project: 'Other' }),
  );
  box.write(under('share', { ...BUILD, 'Changed.apk': apk(), 'Changed.apk.sha256': sha256(''), 'Other.apk': apk() }));
  const source = async (...args) => (await box.ok('deploy', '--dry-run', ...args)).results[0].source;

  assertFields(await box.fails('deploy'), { code: 'several-builds', found: /Other/ });
  assert.match(await source('--project', 'other'), /Other\.apk$/);
  assert.match(await source('nightly'), /Game\.apk$/);
  assert.match(await source('--version', '1'), /Game\.apk$/);
  assertFields(await box.fails('deploy', '--version', '3'), { code: 'no-package', found: /Nightly/ });
  assertFields(await box.fails('deploy', 'Typo.apk'), { code: 'not-found', message: /Typo\.apk/ });
  assertFields(await box.fails('deploy', '--project', 'Game'), { code: /hash|checksum/ });
  assertFields(await box.json('deploy', 'a.apk', 'b.apk'), { exit: 2 });
  box.write({ [`share/${MAIN}.sha256`]: sha256('') });
  assertFields(await box.fails('deploy', 'Nightly'), { code: /hash|checksum/, message: /main\.7/ });
  assert.deepEqual(device.history, []);

  box.write({ 'cwd/Game.apk': apk({ versionCode: 5 }), ...under('cwd', DATA) });
  assertFields(await box.ok('deploy', 'Game.apk'), { diagnostics: [{ code: 'obb-not-matched' }] });
  assert.deepEqual(device.history, ['install']);
});

test("each device's failure is explained, and stops no other", async (t) => {
  const { box, android } = await androidStudio(t);
  box.write(under('cwd', BUILD));
  assertFields(await box.fails('deploy', 'Game.apk'), { code: 'no-devices' });

  const refusing = (reason) => ({ refusesInstall: `INSTALL_${reason}` });
  const uninstall = new RegExp(`adb -s 127\\S+ uninstall ${GAME}`);
  const cases = [
    [refusing('FAILED_UPDATE_INCOMPATIBLE: signatures do not match'), { code: 'signature-differs', hint: uninstall }],
    [refusing('FAILED_INSUFFICIENT_STORAGE'), { code: 'device-full' }],
    [refusing('FAILED_OLDER_SDK: Requires newer sdk version #35'), { code: 'build-does-not-fit', found: /#35/ }],
    [refusing('PARSE_FAILED_NO_CERTIFICATES'), { code: 'build-not-signed' }],
    [refusing('FAILED_USER_RESTRICTED: Install canceled by user'), { code: 'install-blocked' }],
    [refusing('FAILED_MISSING_SHARED_LIBRARY: library not found'), { code: 'install-refused', found: /LIBRARY/ }],
    [{ hasNewerApp: true }, { code: 'build-is-older', hint: /--allow-downgrade/ }],
    [{ abis: ['x86_64'] }, { code: 'build-does-not-fit', found: 'x86_64', needed: 'arm64-v8a' }],
    [{ isFull: true }, { code: 'data-not-copied', found: /No space left/ }],
    [{ unplugAt: 'app' }, { code: 'device-disconnected' }],
    [{ unauthorized: true }, { code: /unauthorized/ }],
  ];
  const [good, ...bad] = await Promise.all([[{}], ...cases].map(([options]) => android.connect(options)));
  assertFields(await box.fails('deploy', 'Game.apk'), { code: 'several-devices' });

  const { exit, changed, results } = await box.json('deploy', 'Game.apk', '--all');
  const resultOf = ({ id }) => results.find(({ device }) => device === id);
  assert.deepEqual({ exit, changed }, { exit: 1, changed: true });
  assertFields(resultOf(good), { outcome: 'installed' });
  assertDeployed(good);
  for (const [index, device] of bad.entries()) {
    assertFields(resultOf(device), { outcome: 'failed', error: cases[index][1] });
    assert.deepEqual(device.changes, device.isFull ? ['install'] : []);
  }

  const newer = bad.find((device) => device.hasNewerApp);
  await box.ok('deploy', 'Game.apk', newer.target, '--allow-downgrade');
  assertDeployed(newer);
});

test('a device is claimed while it takes a build; Ctrl-C ends that, and the next run finishes', async (t) => {
  const { box, android } = await androidStudio(t);
  box.write(under('cwd', BUILD));
  const device = await android.connect();
  const { reached } = device.hold(MAIN);
  const deploy = box.start(binary, [...box.options, '--json', 'deploy', 'Game.apk'], { detached: true });
  await Promise.race([reached, deploy.done]);
  assertFields(await box.fails('deploy', 'Game.apk'), { code: 'device-busy' });

  process.kill(-deploy.child.pid, 'SIGINT');
  assertFields(answer(await deploy.done), { exit: 130, error: { code: 'cancelled' } });
  assert.deepEqual(device.changes, ['install']);

  device.beforeWrite = () => {};
  await box.ok('deploy', 'Game.apk');
  assertDeployed(device);
});

test("another platform takes a build through its definition's deploy command", async (t) => {
  const kit = { type: 'Dev', version: 'FW2.1' };
  const { box, kitctl } = consoleStudio(t, { 'K 1': kit, K2: kit });
  box.manifest(build('3', '$(Share)/game.zip', { Platform: 'DevKit' }));
  box.write({ 'share/game.zip': zipBytes({ 'Game/eboot.bin': 'game' }), 'cwd/game.pkg': 'local' });
  assertFields(await box.fails('deploy', 'DevKit@K2'), { code: 'not-supported', hint: /`deploy`/ });

  const define = (...words) => box.write({ [DEFINITION_FILE]: `${DEFINITION}deploy = ${JSON.stringify(words)}\n` });
  define('kitctl', 'deploy', '$(DeviceId)', '$(CopyOutputPath)');
  await box.ok('deploy', 'game.pkg', 'DevKit@K 1');
  assert.deepEqual(kitctl.calls('deploy'), [['deploy', 'K 1', box.path('cwd/game.pkg')]]);

  const copy = '[ "$1" = K2 ] && { echo "E7: disk is full"; exit 3; }; cp "$2/eboot.bin" "$HOME/$1-$3"';
  define('sh', '-c', copy, 'sh', '$(DeviceId)', '$(CopyOutputPath)', '$(Version)');
  assertFields(await box.json('deploy', '--all'), {
    exit: 1,
    results: [
      { device: 'K 1', outcome: 'installed' },
      { device: 'K2', outcome: 'failed' },
    ],
    error: { message: /`deploy` command of DevKit.*E7/ },
  });
  assert.equal(box.read('home/K 1-3'), 'game');
});

test("InstallBuild installs, and ends with Epic's exit codes", async (t) => {
  const { box, android } = await androidStudio(t);
  box.manifest(build('1', '$(Share)/Game.apk'));
  box.write(under('share', BUILD));
  const install = async (...flags) =>
    (await box.run('Turnkey', '-command=InstallBuild', '-platform=Android', ...flags)).status;
  assert.equal(await install(), 201);

  const device = await android.connect();
  assert.equal(await install('-project=Game'), 0);
  assertDeployed(device);
  assert.equal(await install('-project=Other'), 10);

  const refusing = await android.connect({ refusesInstall: 'INSTALL_FAILED_INSUFFICIENT_STORAGE' });
  assert.equal(await install(), 1);
  assert.equal(await install(`-device=${device.target}+${refusing.target}`, '-build=../share/Game.apk'), 201);
  assertDeployed(device);
});
