import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { agent, assertFields, build, built, exists, logged, shell, step, steps, workshop } from '../support/index.js';

const write = (file, more = '') => `<WriteTextFile File="${file}" Text="${file}" ${more}/>`;
const FAIL = '<Spawn Exe="false"/>';
const ran = ({ outcomes }) => Object.keys(outcomes).filter((node) => outcomes[node] === 'succeeded');

test('a failing task ends its node and the run, unless the node was only optional', async (t) => {
  const box = workshop(
    t,
    agent(`${step('Extra', write('early') + FAIL + write('late'))}
      ${step('Main', '<Log Files="#Extra"/>', 'OptionalRequires="Extra"')}`),
  );
  const stopped = await build(box, '-Target=Main');
  assertFields(stopped, {
    exit: 1,
    error: { message: /Extra/ },
    results: [{}, { outcome: 'skipped', cause: 'Extra' }],
  });
  assert.ok(!exists(box.cwd, 'late'));
  assertFields(await build(box, '-Target=Main', '-IgnoreOptionalNodeFailures'), {
    exit: 1,
    outcomes: { Extra: 'failed', Main: 'succeeded' },
    said: { Main: [] },
  });
  assert.equal((await build(box, '-Target=Any', '-IgnoreOptionalNodeFailures')).outcomes.Main, 'skipped');
});

test('a node may change its inputs only where IgnoreModified says so', async (t) => {
  const touch = (file) => write(file, 'Append="true"');
  const pair = (name, tasks, more = '') =>
    step(`Make ${name}`, write(`${name}.txt`)) + step(name, tasks, `Requires="Make ${name}" ${more}`);
  const box = workshop(
    t,
    agent(`${pair('Changes', touch('Changes.txt'))}${pair('Deletes', '<Delete Files="Deletes.txt"/>')}
      ${pair('Excluded', touch('Excluded.txt'), 'IgnoreModified="*.txt;-Excl*"')}
      ${pair('Allowed', touch('Allowed.txt'), 'IgnoreModified="*.txt"')}${step('Next', '', 'Requires="Allowed"')}
      ${step('Early', write('shared'))}${step('Stranger', touch('shared'))}${step('Victim', '', 'Requires="Early"')}
      ${step('Promises', '<Tag Files="gone" With="#Gone"/>', 'Produces="#Gone"')}`),
  );
  const { errors } = await build(box, '-Target=Any', '-HordeOutcomes');
  assert.deepEqual(
    Object.entries(errors).map(([node, { code }]) => `${node} ${code}`),
    [
      'Changes input-modified',
      'Deletes input-modified',
      'Excluded input-modified',
      'Victim input-missing',
      'Promises output-missing',
    ],
  );
});

test('-Resume warns of the nodes that it keeps though an option changed their tasks', async (t) => {
  const options = ['Mode', 'Token'].map((name) => `<Option Name="${name}" DefaultValue="first" Description=""/>`);
  const says = (name) => `<Log Message="$(${name})"/>`;
  const box = workshop(t, options.join('') + steps({ A: says('Mode'), B: says('Token'), C: says('Mode'), D: '' }));
  await built(box, '-Target=Any', '-Set:Token=secret-1');
  const resumed = (...flags) => built(box, '-Target=Any', '-Resume', '-Set:Token=secret-2', ...flags);
  assert.deepEqual((await resumed()).diagnostics, []);

  const changed = await resumed('-Set:Mode=second');
  assert.deepEqual(ran(changed), []);
  assertFields(changed.diagnostics, [{ code: 'tasks-changed', message: /`A` and 1 more/, hint: /-CleanNode=A\+C`/ }]);
  const cleaned = await resumed('-Set:Mode=second', '-CleanNode=A+C');
  assert.deepEqual([ran(cleaned), cleaned.diagnostics], [['A', 'C'], []]);
});

test('-Resume runs again only what changed or was named, and its dependants', async (t) => {
  const box = workshop(
    t,
    agent(`${step('A', write('a'))}${step('B', write('b'), 'Requires="A"')}
      ${step('C', '<Log Files="#A;#B"/>', 'Requires="B"')}${step('Apart', write('apart'))}`),
  );
  const resumed = (...flags) => built(box, '-Target=Any', '-Resume', ...flags);
  assert.deepEqual(ran(await resumed()), ['A', 'B', 'C', 'Apart']);
  assert.deepEqual(ran(await resumed()), []);
  box.write({ 'cwd/b': 'edited' });
  const second = await resumed();
  assert.deepEqual(
    [ran(second), logged(second.said.C)],
    [
      ['B', 'C'],
      ['a', 'b'],
    ],
  );
  assert.deepEqual(ran(await resumed('-CleanNode=C+Apart')), ['C', 'Apart']);
  await built(box, '-SingleNode=A');
  assert.deepEqual(ran(await resumed()), ['B', 'C']);

  const records = box.path('cwd/Engine/Saved/BuildGraph');
  const record = fs.readdirSync(records).find((name) => name.startsWith('apart'));
  fs.truncateSync(`${records}/${record}`, 10);
  assert.deepEqual(ran(await resumed()), ['Apart']);
  assert.deepEqual(ran(await built(box, '-Target=B')), ['A', 'B']);
  assert.deepEqual(ran(await resumed()), ['C', 'Apart']);
  assertFields(await box.fails('-Target=A', '-CleanNode=Nope'), { code: 'unknown-node' });
});

test('a node that is skipped leaves no outputs of an earlier run for others to read', async (t) => {
  const box = workshop(
    t,
    agent(`${step('A', shell('test ! -e b'))}${step('B', write('b'), 'Requires="A"')}
      ${step('C', '<Log Files="#B"/>', 'OptionalRequires="#B"')}`),
  );
  assert.deepEqual(logged((await built(box, '-Target=C')).said.C), ['b']);
  const { outcomes, said } = await build(box, '-Target=C', '-Resume', '-CleanNode=A', '-HordeOutcomes');
  assert.deepEqual([outcomes, said.C], [{ A: 'failed', B: 'skipped', C: 'succeeded' }, []]);
});

const meet = (mine, other) => shell(`touch ${mine}; until test -e ${other}; do sleep 0.01; done; echo met`);

test('-Parallel overlaps independent nodes, and keeps to Requires, After and its number', async (t) => {
  const end = (name) => shell(`touch ${name}.done`);
  const box = workshop(
    t,
    agent(`${step('A', meet('a', 'b') + end('a'))}${step('B', meet('b', 'a') + end('b'))}
      ${step('Third', shell('test -e a.done -o -e b.done'))}
      ${step('Last', shell('test -e a.done -a -e b.done'), 'Requires="A" After="B"')}`),
  );
  const { status, stdout } = await box.run('-Target=Any', '-Parallel=2');
  assert.equal(status, 0, stdout);
  assert.deepEqual(stdout.match(/^\[\w\] met$/gm).sort(), ['[A] met', '[B] met']);
});

test('after a failure, -Parallel lets running nodes finish and starts no more', async (t) => {
  const box = workshop(t, steps({ Slow: meet('slow', 'go'), Bad: FAIL, Never: '' }));
  const { printed, done } = box.spawn('--json', '-Target=Any', '-Parallel=2');
  await printed(/Bad failed/);
  box.write({ 'cwd/go': '' });
  const { results } = JSON.parse((await done).stdout);
  assertFields(results, [{ outcome: 'succeeded' }, { outcome: 'failed' }, { outcome: 'skipped' }]);
});
