import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertSome, sandbox, studio } from '../support/index.js';

const GUID = '6F1B2C3D-0A1B-4C5D-8E9F-0123456789AB';

function register(box, installations) {
  const lines = Object.entries(installations).map(([id, root]) => `${id}=${root}`);
  box.write({ 'home/.config/Epic/UnrealEngine/Install.ini': ['[Installations]', ...lines, ''].join('\n') });
}

/** A machine with a launcher build and a source build. */
function twoEngines(t) {
  const box = sandbox(t);
  register(box, { 'UE_5.8': box.engine('launcher'), [GUID]: box.engine('source', { version: '5.7.1' }) });
  return box;
}

const chosen = async (box, ...args) => (await box.json('verify', 'Android', ...args)).engine?.root;

test('engines lists launcher and registered builds, and skips stale ones', async (t) => {
  const box = sandbox(t);
  register(box, {
    'UE_5.8': box.engine('a'),
    'UE_5.1': box.path('gone'),
    [GUID]: box.engine('b', { version: '5.7.1' }),
  });
  const { engines } = await box.ok('engines');
  assert.equal(engines.length, 2);
  assertSome(engines, { root: box.path('a'), version: '5.8.0' });
  assertSome(engines, { root: box.path('b'), version: '5.7.1' });
});

for (const [form, name, root] of [
  ['a root', '../source', 'source'],
  ['an Engine folder', '../source/Engine/', 'source'],
  ['a launcher identifier', '5.8', 'launcher'],
  ['a GUID', GUID, 'source'],
  ['a GUID as Windows writes it', `{${GUID.toLowerCase()}}`, 'source'],
]) {
  test(`--engine takes ${form}`, async (t) => {
    const box = twoEngines(t);
    assert.equal(await chosen(box, '--engine', name), box.path(root));
  });
}

for (const [form, EngineAssociation, folder, root] of [
  ['an identifier', '5.8', 'Game', 'launcher'],
  ['a GUID', `{${GUID}}`, 'Game', 'source'],
  ['a relative path', '../source', 'Game', 'source'],
  ['a path with backslashes', '..\\source', 'Game', 'source'],
  ['empty, below an engine', '', 'source/Games/Game', 'source'],
]) {
  test(`a project's EngineAssociation can be ${form}`, async (t) => {
    const box = twoEngines(t);
    box.write({ [`${folder}/Game.uproject`]: JSON.stringify({ EngineAssociation }) });
    assert.equal(await chosen(box, '--project', box.path(folder, 'Game.uproject')), box.path(root));
  });
}

test('with no engine named, the one around the working directory is used', async (t) => {
  const box = twoEngines(t);
  box.cwd = box.path('source/Engine/Config');
  assert.equal(await chosen(box), box.path('source'));
});

test('with no engine named, the only one installed is used', async (t) => {
  const box = sandbox(t);
  register(box, { 'UE_5.8': box.engine('only'), 'UE_5.1': box.path('gone') });
  assert.equal(await chosen(box), box.path('only'));
});

test('with several engines and no terminal, the choices are listed', async (t) => {
  const error = JSON.stringify(await twoEngines(t).fails('verify'));
  for (const text of [/launcher/, /source/, /--engine/]) assert.match(error, text);
});

test('with several engines, a terminal is asked', async (t) => {
  const { child, printed, done } = twoEngines(t).spawnOnTerminal('verify', 'Android');
  await printed(/5\.7\.1/);
  child.stdin.write('\r');
  assert.match((await done).stdout, /Android.*missing/i);
});

test('an engine that is not there is named in the error', async (t) => {
  const box = twoEngines(t);
  box.write({ 'Game.uproject': JSON.stringify({ EngineAssociation: '4.27' }) });
  assert.match((await box.fails('verify', '--engine', '5.2')).message, /5\.2/);
  assert.match((await box.fails('verify', '--project', box.path('Game.uproject'))).message, /4\.27/);
});

for (const file of ['ue/Engine/Build/Build.version', 'Game.uproject']) {
  test(`a damaged ${file} is named in the error`, async (t) => {
    const box = studio(t);
    box.write({ 'Game.uproject': '{}', [file]: '{ "MajorVersion": ' });
    const { message } = await box.fails('verify', '--project', box.path('Game.uproject'));
    assert.ok(message.includes(box.path(file)), message);
  });
}

test("verify defaults to the project's platforms, else to all that this host builds", async (t) => {
  const box = studio(t);
  box.write({ 'Game.uproject': JSON.stringify({ TargetPlatforms: ['Windows', 'Android'] }) });
  const checked = async (...args) =>
    (await box.json('verify', ...args)).platforms.map(({ platform }) => platform).sort();
  assert.deepEqual(await checked(), ['Android', 'Linux', 'LinuxArm64']);
  assert.deepEqual(await checked('--project', box.path('Game.uproject')), ['Android', 'Win64']);

  const fromUe4 = ['WindowsNoEditor', 'Android_ETC2', 'Android_ASTC', 'LinuxAArch64NoEditor', 'GameServer'];
  box.write({ 'Game.uproject': JSON.stringify({ TargetPlatforms: fromUe4 }) });
  const plain = ['Android', 'GameServer', 'LinuxArm64', 'Win64'];
  assert.deepEqual(await checked('--project', box.path('Game.uproject')), plain);
});
