import assert from 'node:assert/strict';
import { test } from 'node:test';
import { agent, assertFields, build, built, exists, shell, step, steps, workshop } from '../support/index.js';

test('a logged error passes locally with a warning, and under -HordeOutcomes blocks as on the farm', async (t) => {
  const box = workshop(
    t,
    agent(`${step('Noisy', `${shell('echo LogCook: Error: no map')}<WriteTextFile File="finished"/>`)}
      ${step('Requires', '', 'Requires="Noisy"')}${step('Further', '', 'Requires="Requires"')}
      ${step('After', '', 'After="Noisy"')}${step('Optional', '', 'OptionalRequires="Noisy"')}
      ${step('Apart', '<Log Message="warning: hm"/>')}`),
  );
  const { status, stdout, stderr } = await box.run('-Target=Any', '-HordeOutcomes');
  const table = stdout.slice(stdout.indexOf('NODE')).trim().split('\n').slice(1);
  assert.deepEqual(
    table.map((row) => row.split(/ +/).slice(0, 2).join(' ')),
    ['Noisy failed', 'Requires skipped', 'Further skipped', 'After skipped', 'Optional succeeded', 'Apart warnings'],
  );
  assert.match(table[2], /because Noisy failed/);
  assert.match(stderr, /LogCook: Error: no map/);
  assert.deepEqual([status, exists(box.cwd, 'finished')], [1, true]);

  const local = await built(box, '-Target=Any');
  assert.deepEqual(new Set(Object.values(local.outcomes)), new Set(['succeeded']));
  assertFields(local.diagnostics, [{ code: 'fails-on-horde', message: /Noisy/ }]);
});

test('which lines Horde takes for errors and warnings', async (t) => {
  const marker = (words) => `<-- LogEventParser ${words} -->`;
  const [suspend, resume] = ['<-- Suspend Log Parsing -->', '<-- Resume Log Parsing -->'];
  const cases = [
    ['failed', 'a.cpp(3): ERROR (x): y'],
    ['failed', 'error[E1]:'],
    ['failed', '  FATAL: x'],
    ['failed', 'a.cpp : error C1234 : x'],
    ['failed', '{"level":"Error","message":"x"}'],
    ['warnings', 'Warning: an error: inside'],
    ['succeeded', 'terror: x', 'error:x', '0 errors: fine', '{"level":"Information","message":"error: x"}'],
    ['succeeded', 'error: known flake 12'],
    ['succeeded', suspend, suspend, resume, 'error: x'],
    ['failed', suspend, resume, 'error: x'],
    ['failed', `see ${suspend}`, 'error: x'],
    ['succeeded', marker('suspend *'), 'error: x', marker('pop')],
    ['failed', marker('layer=L suspend *'), marker('layer=L pop'), 'error: x'],
    ['failed', marker('suspend *'), marker('resume GenericEventMatcher'), 'error: x'],
    ['failed', marker('suspend Other'), 'error: x'],
    ['warnings', marker('pop')],
    ['warnings', marker('layer=A suspend Other'), marker('layer=B pop')],
  ];
  const nodes = cases.map((_, index) => [`N${index}`, `<Spawn Exe="cat" Arguments="${index}.log"/>`]);
  const logs = cases.map(([, ...lines], index) => [`${index}.log`, lines.join('\r\n')]);
  const box = workshop(t, steps(Object.fromEntries(nodes)), {
    ...Object.fromEntries(logs),
    'Build/Horde/IgnorePatterns.txt': '# flakes\r\nknown flake \\d+\r\n(\r\n',
  });
  const { results, diagnostics } = await build(box, '-Target=Any', '-HordeOutcomes');
  assert.deepEqual(
    cases.map(([, ...lines], index) => [results[index].outcome, ...lines]),
    cases,
  );
  assertFields(diagnostics, [{ code: 'bad-regex' }]);
});
