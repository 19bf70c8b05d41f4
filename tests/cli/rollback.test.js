import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import {
  answer,
  assertFields,
  entry,
  exists,
  expansion,
  ndk,
  script,
  studio,
  symlink,
  until,
  zipBytes,
} from '../support/index.js';

/** A machine with r27c installed and active, whose share now holds `tree` as sdk.zip. */
async function working(t, Version, tree) {
  const box = studio(t, entry());
  box.write({ 'share/sdk.zip': zipBytes(ndk('r27c')), 'home/.bashrc': "alias ll='ls -l'\n" });
  await box.install('Android');
  box.manifest(entry({ Version }));
  box.write({ 'share/sdk.zip': zipBytes(tree) });
  return box;
}

const FAULTS = {
  'a bad checksum': { ...ndk('r28'), last: { content: 'x', crc: 1 } },
  'another version than the manifest says': ndk('r25b'),
  'no SDK at all': { 'readme.txt': '' },
  'a failing installer': { 'Install.sh': script('touch "$TURNKEY_INSTALL_DIR/half"; exit 1') },
};

for (const [fault, tree] of Object.entries(FAULTS)) {
  for (const [action, version] of [
    ['an upgrade', 'r28'],
    ['a reinstall', 'r27c'],
  ]) {
    test(`${action} from a package with ${fault} leaves the machine as it was`, async (t) => {
      const box = await working(t, version, tree);
      const before = box.state();
      await box.fails('install', 'Android', '--force');
      assert.deepEqual(box.state(), before);
    });
  }
}

test('an install whose profile cannot be written is undone', async (t) => {
  const box = studio(t, entry());
  box.write({ 'share/sdk.zip': zipBytes(ndk()), 'home/.bash_profile': '# mine\n', 'home/.bashrc': symlink('.bashrc') });
  const before = box.state();
  assert.match((await box.fails('install', 'Android')).message, /\.bashrc/);
  assert.deepEqual(box.state(), before);
});

test("a failed upgrade of a studio's own platform keeps the version in use", async (t) => {
  const box = studio(t, expansion('kit-$[Ver].zip', { Platform: 'DevKit' }));
  for (const version of ['1.0', '2.0']) box.write({ [`share/kit-${version}.zip`]: zipBytes({ version }) });
  await box.install('DevKit');
  await box.install('DevKit', '--version', '1.0');
  box.write({ 'share/kit-3.0.zip': zipBytes(FAULTS['a failing installer']) });
  await box.fails('update');
  assertFields(await box.verify('DevKit'), { status: 'valid', installed: { version: '1.0' } });
});

const WAITING = { 'Install.sh': script('touch "$TURNKEY_INSTALL_DIR/half"; echo "waiting $$."; exec sleep 100') };

test('Ctrl+C during an installer stops it, exits 130 and leaves the machine as it was', async (t) => {
  const box = await working(t, 'r27c', WAITING);
  const before = box.state();
  const { child, printed, done } = box.spawn('--json', 'install', 'Android', '--force');
  await printed(/waiting \d+\./);
  child.kill('SIGINT');

  const ending = await done;
  assertFields(answer(ending), { exit: 130, error: { code: 'cancelled' } });
  assert.ok(!exists('/proc', ending.stderr.match(/waiting (\d+)/)[1]));
  assert.deepEqual(box.state(), before);
});

test('Ctrl+C on a terminal, which the installer receives too, is a cancellation and no failure', async (t) => {
  const box = await working(t, 'r28', WAITING);
  const before = box.state();
  const { child, printed, done } = box.spawnOnTerminal('install', 'Android', '--force');
  await printed(/waiting \d+\./);
  child.stdin.write('\x03');
  assert.equal((await done).status, 130);
  assert.deepEqual(box.state(), before);
});

/** Starts an install of many files, and returns once the first is on disk. */
async function unpacking(box) {
  const headers = Object.fromEntries(Array.from({ length: 20_000 }, (_, index) => [`include/${index}.h`, 'x']));
  box.write({ 'share/sdk.zip': zipBytes({ ...headers, ...ndk('r28') }) });
  const install = box.spawn('--json', 'install', 'Android', '--force');
  await until(() => spawnSync('find', [box.home, '-name', '*.h', '-print', '-quit']).stdout.length > 0);
  return install;
}

test('Ctrl+C while unpacking exits 130 and leaves the machine as it was', async (t) => {
  const box = await working(t, 'r28', {});
  const before = box.state();
  const { child, done } = await unpacking(box);
  child.kill('SIGINT');
  assertFields(answer(await done), { exit: 130, error: { code: 'cancelled' } });
  assert.deepEqual(box.state(), before);
});

test('after a kill while unpacking the old SDK still works, and a retry clears what was left', async (t) => {
  const box = await working(t, 'r28', {});
  const { child, done } = await unpacking(box);
  child.kill('SIGKILL');
  await done;
  assertFields(await box.verify('Android'), { status: 'valid', installed: { version: 'r27c' } });

  box.write({ 'share/sdk.zip': zipBytes(ndk('r28')) });
  assertFields(await box.install('Android', '--force'), { version: 'r28' });
  assert.deepEqual(
    Object.keys(box.state()).filter((name) => name.endsWith('.h')),
    [],
  );
});
