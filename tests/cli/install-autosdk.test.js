import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertFields,
  autoSdk,
  CLANG,
  entry,
  exists,
  sdkFile,
  snapshot,
  studio,
  under,
  zipBytes,
} from '../support/index.js';

function withAutoSdk(t, fields, content = autoSdk()) {
  const box = studio(t, entry({ Type: 'AutoSdk', Version: '-28', ...fields }));
  box.write({ 'share/sdk.zip': zipBytes(content) });
  box.env.UE_SDKS_ROOT = box.path('auto');
  return box;
}

for (const [Platform, Version, folder] of [
  ['Android', '-28', 'Android/-28'],
  ['Android', 'r27c', 'Android/-28'],
  ['Linux', CLANG, `Linux_x64/${CLANG}`],
]) {
  test(`the AutoSdk ${Platform} ${Version} goes to HostLinux/${folder}, and its script is not run`, async (t) => {
    const box = withAutoSdk(t, { Platform, Version });
    const { path } = await box.install(Platform);
    assert.equal(path, box.path('auto/HostLinux', folder));
    assert.ok(exists(path, 'setup.sh') && !exists(path, 'setup-ran'));
    assertFields(await box.verify(Platform), { status: 'valid', installed: { type: 'AutoSdk', path } });
  });
}

test("AutoSDKPlatform names the platform's folder", async (t) => {
  const box = withAutoSdk(t, { Version: 'r27c' });
  box.write(sdkFile('Android', { MainVersion: 'r27c', AutoSDKPlatform: 'Droid' }));
  assertFields(await box.install('Android'), { path: box.path('auto/HostLinux/Droid/r27c') });
});

test("with UE_SDKS_ROOT unset, a folder in the user's data is used and activated", async (t) => {
  const box = withAutoSdk(t);
  delete box.env.UE_SDKS_ROOT;
  const { path } = await box.install('Android');
  const root = (await box.ok('env')).variables.UE_SDKS_ROOT;
  assert.ok(root.startsWith(box.path('home/.local/share')), root);
  assert.equal(path, `${root}/HostLinux/Android/-28`);
  assertFields(await box.verify('Android'), { status: 'valid' });
});

test('the files that UnrealBuildTool owns are left alone', async (t) => {
  const box = withAutoSdk(t);
  const owned = { 'CurrentlyInstalled.txt': '-26', 'CurrentlyInstalled.Version.txt': '1', 'OutputEnvVars.txt': 'A=b' };
  box.write(under('auto/HostLinux/Android', owned));
  const before = snapshot(box.path('auto'));
  await box.install('Android');
  await box.install('Android', '--force');
  assertFields(snapshot(box.path('auto')), before);
});

test('a package with no setup.sh at its top is refused', async (t) => {
  const box = withAutoSdk(t, {}, { 'setup.bat': '', 'deep/setup.sh': '' });
  const before = box.state();
  assert.match((await box.fails('install', 'Android')).message, /setup\.sh/);
  assert.deepEqual(box.state(), before);
});

test('a folder that is not ours is replaced only with --yes', async (t) => {
  const box = withAutoSdk(t);
  box.write({ 'auto/HostLinux/Android/-28/mine.txt': 'mine' });
  const before = box.state();
  assert.match(JSON.stringify(await box.fails('install', 'Android', '--force')), /--yes/);
  assert.deepEqual(box.state(), before);

  const { path } = await box.install('Android', '--yes');
  assert.ok(exists(path, 'setup.sh') && !exists(path, 'mine.txt'));
});

for (const [key, replaced] of [
  ['y', true],
  ['n', false],
]) {
  test(`a terminal is asked before a folder that is not ours is replaced: ${key}`, async (t) => {
    const box = withAutoSdk(t);
    box.write({ 'auto/HostLinux/Android/-28/mine.txt': 'mine' });
    const { child, printed, done } = box.spawnOnTerminal('install', 'Android');
    await printed(/y\/n/i);
    child.stdin.write(`${key}\r`);
    assert.equal((await done).status === 0, replaced);
    assert.equal(exists(box.path('auto/HostLinux/Android/-28/mine.txt')), !replaced);
  });
}
