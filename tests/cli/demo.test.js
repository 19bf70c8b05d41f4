import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertFields, binary, complaints, exists, ndk, sandbox, symlink, under } from '../support/index.js';

test('the sample studio installs for real, and nothing outside its folder changes', async (t) => {
  const box = sandbox(t);
  box.write({ 'home/.bashrc': '# mine\n', 'sdks/': '', ...under('ndk', ndk('r27c')) });
  Object.assign(box.env, { UE_SDKS_ROOT: box.path('sdks'), NDKROOT: box.path('ndk') });
  const outside = () => fs.readdirSync(box.root, { recursive: true }).filter((name) => !name.startsWith('my demo'));
  const before = outside();

  const { status, stdout } = await box.run('demo', '../my demo');
  assert.equal(status, 0);
  assert.match(stdout, /sample/i);
  assert.match(stdout, /turnkey .*install/);

  box.options = ['--engine', box.path('my demo')];
  assertFields(await box.verify('Android'), { status: 'missing' });
  const { path } = await box.install('Android');
  assert.ok(path.startsWith(box.path('my demo')) && exists(path, '.turnkey'), path);
  await box.ok('install', '--all');
  await box.ok('update');
  await box.ok('verify');
  await box.ok('settings', 'set', 'User_Team', 'tools');

  assert.deepEqual(outside(), before);
  assert.equal(box.read('home/.bashrc'), '# mine\n');
});

test("the sample's manifests are chained and pass check on every host", async (t) => {
  const box = sandbox(t);
  await box.ok('demo', 'sample');
  box.options = ['--engine', 'sample'];
  assert.ok(new Set(await box.listed('manifest')).size > 1);
  for (const host of ['Win64', 'Mac', 'Linux']) assert.deepEqual(complaints(await box.ok('check', '--host', host)), []);
});

test('the commands that demo prints work as printed', async (t) => {
  const box = sandbox(t);
  box.write({ 'bin/turnkey': symlink(binary) });
  box.env.PATH += `:${box.path('bin')}`;
  const commands = (await box.run('demo', 'my demo')).stdout.match(/^\s+(turnkey|cd) .*$/gm);
  assert.ok(commands.length > 1);
  const { stderr } = await box.start('sh', ['-c', commands.join('\n')]).done;
  assert.doesNotMatch(stderr, /error|not found/);
  assertFields(await box.json('--engine', 'my demo', 'verify', 'Android'), { exit: 0 });
});

test('demo refuses a folder that holds other files', async (t) => {
  const box = sandbox(t);
  box.write({ 'cwd/work/notes.txt': 'mine' });
  const before = box.state();
  assert.match((await box.fails('demo', 'work')).message, /work/);
  assert.deepEqual(box.state(), before);
});

test("the sample's kits are labelled as simulated, and can be flashed", async (t) => {
  const box = sandbox(t);
  await box.ok('demo', 'sample');
  box.options = ['--engine', 'sample'];
  const kit = (status, update) => ({ simulated: true, status, update });
  const before = [kit('too-old', '3.1.0'), kit('valid', '3.1.0'), kit('valid', null)];
  assertFields(await box.ok('devices', 'SampleKit'), { devices: before });
  assert.match((await box.run('devices')).stdout, /SampleKit@SIM-1 .*\(simulated\)/);

  const results = ['flashed', 'flashed', 'up-to-date'].map((outcome) => ({ outcome }));
  assertFields(await box.ok('flash', '--all', '--yes'), { results });
  assertFields(await box.ok('devices', 'SampleKit'), { devices: before.map(() => kit('valid', null)) });
  await box.ok('device', 'reboot', 'SampleKit@SIM-1');
});
