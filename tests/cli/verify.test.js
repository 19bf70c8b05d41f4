import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertFields, assertSome, CLANG, entry, linuxToolchain, ndk, studio, under } from '../support/index.js';

function withNdk(t, version) {
  const box = studio(t);
  box.write(under('ndk', ndk(version)));
  return box;
}

for (const [version, status] of [
  ['r25b', 'too-old'],
  ['r27', 'too-old'],
  ['r27c', 'valid'],
  ['r29', 'valid'],
  ['r29b', 'too-new'],
]) {
  test(`NDK ${version} is ${status}`, async (t) => {
    const box = withNdk(t, version);
    box.env.NDKROOT = box.path('ndk');
    assertFields(await box.verify('Android'), { status, installed: { version, type: 'Full', path: box.path('ndk') } });
  });
}

test('a problem says what was found, where, what is needed and what to do', async (t) => {
  const box = withNdk(t, 'r25b');
  box.env.NDKROOT = box.path('ndk');
  assertSome((await box.verify('Android')).problems, {
    code: /^[a-z-]+$/,
    message: /too old/,
    found: /r25b/,
    needed: /r27c/,
    hint: /turnkey install/,
  });
  const { stdout } = await box.run('verify', 'Android');
  for (const text of ['r25b', 'r27c', 'r29', box.path('ndk')]) assert.ok(stdout.includes(text), stdout);
});

test('quotes around NDKROOT are removed, and NDK_ROOT does not count', async (t) => {
  const box = withNdk(t, 'r27c');
  box.env.NDK_ROOT = box.path('ndk');
  assertFields(await box.verify('Android'), { status: 'missing', installed: null });
  box.env.NDKROOT = `"${box.path('ndk')}"`;
  assertFields(await box.verify('Android'), { status: 'valid' });
});

for (const [rule, profiles, valid] of [
  ['the last line wins', { '.bashrc': 'export NDKROOT=/old\nexport NDKROOT="@/ndk"\n' }, true],
  ['.zprofile is read', { '.zprofile': 'export NDKROOT=@/ndk\n' }, true],
  ['only the first profile counts', { '.bash_profile': '', '.bashrc': 'export NDKROOT=@/ndk\n' }, false],
  ['an indented line does not count', { '.bashrc': '  export NDKROOT=@/ndk\n' }, false],
  ['the value is not expanded', { '.bashrc': 'export NDKROOT=$HOME/../ndk\n' }, false],
]) {
  test(`with NDKROOT unset, the profile is read: ${rule}`, async (t) => {
    const box = withNdk(t, 'r27c');
    for (const [name, text] of Object.entries(profiles)) box.write({ [`home/${name}`]: text.replace('@', box.root) });
    assert.equal((await box.verify('Android')).status === 'valid', valid);
  });
}

test('NDKROOT at a folder that is no NDK is broken', async (t) => {
  const box = studio(t);
  box.env.NDKROOT = box.cwd;
  assertFields(await box.verify('Android'), { status: 'broken' });
});

for (const [version, status] of [
  ['v22_clang-16.0.6-centos7', 'too-old'],
  [CLANG, 'valid'],
  ['v27_clang-21', 'too-new'],
]) {
  test(`the toolchain ${version} is ${status} for both Linux platforms`, async (t) => {
    const box = studio(t);
    box.write({ ...under('clang', linuxToolchain(version)), 'clang/ToolchainVersion.txt': `${version}\r\nnotes\r\n` });
    box.env.LINUX_MULTIARCH_ROOT = box.path('clang');
    for (const name of ['Linux', 'LinuxArm64'])
      assertFields(await box.verify(name), { status, installed: { version } });
  });
}

test("the engine's own toolchain counts only while LINUX_MULTIARCH_ROOT is unset", async (t) => {
  const box = studio(t);
  const folder = `ue/Engine/Extras/ThirdPartyNotUE/SDKs/HostLinux/Linux_x64/${CLANG}`;
  box.write({ ...under(folder, linuxToolchain(CLANG)), ...under('old', linuxToolchain('v22_clang')) });
  assertFields(await box.verify('Linux'), { status: 'valid', installed: { path: box.path(folder) } });
  box.env.LINUX_MULTIARCH_ROOT = box.path('old');
  assertFields(await box.verify('Linux'), { status: 'too-old' });
});

test('a toolchain with no ToolchainVersion.txt is broken', async (t) => {
  const box = studio(t);
  box.write({ 'clang/x86_64-unknown-linux-gnu/bin/clang++': '' });
  box.env.LINUX_MULTIARCH_ROOT = box.path('clang');
  assertFields(await box.verify('Linux'), { status: 'broken' });
});

for (const [platform, folder] of [
  ['Android', 'Android/-28'],
  ['LinuxArm64', `Linux_x64/${CLANG}`],
]) {
  test(`${platform}'s AutoSDK counts once it holds setup.sh, whatever the Full SDK is`, async (t) => {
    const box = withNdk(t, 'r25b');
    Object.assign(box.env, { UE_SDKS_ROOT: box.path('auto'), NDKROOT: box.path('ndk') });
    box.write({ [`auto/HostLinux/${folder}/setup.bat`]: '' });
    assert.notEqual((await box.verify(platform)).status, 'valid');
    box.write({ [`auto/HostLinux/${folder}/setup.sh`]: '' });
    const installed = { type: 'AutoSdk', path: box.path('auto/HostLinux', folder) };
    assertFields(await box.verify(platform), { status: 'valid', installed });
  });
}

test('a platform that Linux cannot build is unsupported', async (t) => {
  const box = studio(t);
  for (const name of ['Win64', 'Mac', 'IOS', 'TVOS', 'VisionOS']) {
    assertFields(await box.verify(name), { status: 'unsupported' });
  }
});

test('one bad platform fails the whole check, and so does checking nothing', async (t) => {
  const box = withNdk(t, 'r27c');
  box.env.NDKROOT = box.path('ndk');
  assert.equal((await box.run('verify', 'Android', 'Linux')).status, 1);
  box.options = ['--engine', box.engine('bare', { sdks: {} })];
  assertFields(await box.json('verify'), { exit: 1, platforms: [] });
});

test("a project's platform for another host is shown, and fails the check only when named or alone", async (t) => {
  const box = withNdk(t, 'r27c');
  box.env.NDKROOT = box.path('ndk');
  box.options.push('--project', box.path('Game.uproject'));
  box.write({ 'Game.uproject': JSON.stringify({ TargetPlatforms: ['Android', 'Windows'] }) });
  assertSome((await box.ok('verify')).platforms, { platform: 'Win64', status: 'unsupported' });
  assertFields(await box.json('verify', 'Android', 'Win64'), { exit: 1 });
  box.write({ 'Game.uproject': JSON.stringify({ TargetPlatforms: ['Windows'] }) });
  assertFields(await box.json('verify'), { exit: 1 });
});

test('a status check writes nothing, not even a folder', async (t) => {
  const box = studio(t, entry());
  const everything = () => fs.readdirSync(box.root, { recursive: true }).sort();
  const before = everything();
  for (const command of ['verify', 'list', 'platforms', 'engines', 'check', 'env']) await box.json(command);
  assert.deepEqual(everything(), before);
});
