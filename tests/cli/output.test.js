import assert from 'node:assert/strict';
import { test } from 'node:test';
import { answer, assertFields, entry, ndk, sandbox, studio, zipBytes } from '../support/index.js';

const ESCAPE = '\x1b[';

function installable(t) {
  const box = studio(t, entry({ Colour: 'red' }));
  box.write({ 'share/sdk.zip': zipBytes(ndk()) });
  return box;
}

for (const args of [
  ['frobnicate'],
  ['list', '--frobnicate'],
  ['list', '--type', 'Huge'],
  ['list', '--host', 'Amiga'],
  ['install'],
  ['install', 'Android', '--all'],
  ['install', 'Android', '--host', 'Mac'],
  ['settings', 'set', 'User_Team'],
  ['exec'],
  ['demo'],
]) {
  test(`"${args.join(' ')}" is wrong usage: status 2, and one object with --json`, async (t) => {
    const box = studio(t);
    assertFields(await box.run(...args), { status: 2, stdout: '', stderr: /\w/ });
    assertFields(await box.json(...args), { exit: 2, error: { code: 'usage', message: /\w/ } });
  });
}

test('--help names every command, and --version the version', async (t) => {
  const box = sandbox(t);
  const { status, stdout } = await box.run('--help');
  assert.equal(status, 0);
  for (const command of 'engines platforms list verify install update check env exec settings demo'.split(' ')) {
    assert.match(stdout, new RegExp(`^ +${command} `, 'm'));
  }
  assertFields(await box.run('--version'), { status: 0, stdout: /^turnkey \d+\.\d+\.\d+/ });
});

test('global options may follow the command', async (t) => {
  const box = installable(t);
  const options = box.options.splice(0);
  assertFields(answer(await box.run('install', 'Android', ...options, '--offline', '--yes', '--json')), { exit: 0 });
});

test('results go to standard output and warnings to standard error, which -q silences', async (t) => {
  const box = installable(t);
  const { stdout, stderr } = await box.run('list');
  assert.match(stdout, /Android.*r27c/);
  assert.doesNotMatch(stdout, /Colour/);
  assert.match(stderr, /Colour/);
  assert.match(stderr, /TurnkeyManifest\.xml:2/);
  assertFields(await box.run('list', '-q'), { stdout, stderr: '' });
});

test('an error goes to standard error with its hint', async (t) => {
  assertFields(await sandbox(t).run('verify'), { status: 1, stdout: '', stderr: /^error: [^]*hint: .*--engine/ });
});

test('a progress bar is drawn on a terminal only', async (t) => {
  const box = installable(t);
  const piped = await box.run('install', 'Android');
  assert.equal(piped.status, 0);
  for (const control of [ESCAPE, '\r']) assert.ok(!(piped.stdout + piped.stderr).includes(control));

  const { status, stdout } = await box.spawnOnTerminal('install', 'Android', '--force').done;
  assert.equal(status, 0);
  assert.ok(stdout.includes(`${ESCAPE}2K`), `no line was redrawn in ${JSON.stringify(stdout)}`);
});

test('a terminal gets colour, unless NO_COLOR is set', async (t) => {
  const box = installable(t);
  const coloured = async () => (await box.spawnOnTerminal('verify').done).stdout.includes(ESCAPE);
  assert.equal(await coloured(), true);
  box.env.NO_COLOR = '1';
  assert.equal(await coloured(), false);
});

test('a reader that stops early causes no complaint', async (t) => {
  const versions = Array.from({ length: 5000 }, (_, index) => `r${index}`);
  const { child, done } = studio(t, entry({ Version: `listexpansion:V=${versions}` })).spawn('list');
  child.stdout.destroy();
  assertFields(await done, { stderr: '' });
});
