import assert from 'node:assert/strict';
import { test } from 'node:test';
import { agent, assertFields, buildGraph, built, contents, named, step, steps, workshop } from '../support/index.js';

test("UE4's namespace, Copy and Switch", async (t) => {
  const box = workshop(t, '', named('in/a.txt', 'in/sub/b.txt', 'in/c.bin'));
  const copy = (to) => `<Copy Files=".../*.txt" FromDir="in" ToDir="${to}"/>`;
  const tasks = `<Switch If="true"><Default>${copy('out')}</Default></Switch>
    <Switch If="false"><Default>${copy('out/never')}</Default></Switch>`;
  const more = ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a Schema.xsd">';
  box.write({
    'cwd/Build.xml': buildGraph(steps({ A: tasks }))
      .replace('http:', 'https:')
      .replace('>', more),
  });
  assert.deepEqual((await built(box, '-Target=A', '-Trigger=LeftOver')).diagnostics, []);
  assert.deepEqual(contents(box, 'out'), { 'a.txt': 'in/a.txt', 'sub/b.txt': 'in/sub/b.txt' });
});

const GATED = `${agent(step('Build'))}
  <Trigger Name="QA">${agent(step('Test', '', 'Requires="Build"'), 'Testers')}
    <Trigger Name="Ship">${agent(step('Publish', '', 'Requires="Test"'), 'Publishers')}</Trigger>
  </Trigger>
  ${agent(step('Announce', '', 'Requires="Publish"'), 'Last')}`;

test('nodes behind a trigger, and those that require them, run only when it is named or skipped', async (t) => {
  const box = workshop(t, GATED);
  for (const [flags, ran] of [
    [[], 1],
    [['-Trigger=qa'], 2],
    [['-Trigger=Ship'], 1],
    [['-Trigger=QA+QA.Ship'], 4],
    [['-SkipTrigger=Ship'], 1],
    [['-SkipTrigger=Ship', '-Trigger=QA'], 4],
    [['-SkipTriggers'], 4],
  ]) {
    const { outcomes } = await built(box, '-Target=Announce', ...flags);
    const expected = [0, 1, 2, 3].map((index) => (index < ran ? 'succeeded' : 'held'));
    assert.deepEqual(Object.values(outcomes), expected, flags.join(' '));
  }
  assertFields(await box.fails('-SingleNode=Test'), { code: 'behind-trigger', hint: /-Trigger=QA/ });
  assertFields(await box.fails('-Target=Test', '-Trigger=Shipp'), { code: 'unknown-trigger', hint: /Ship/ });
});

test('an export lists pending triggers as reports, and a flat script keeps them', async (t) => {
  const box = workshop(t, GATED);
  await built(box, '-Target=Test', '-Export=out.json');
  assertFields(JSON.parse(box.read('cwd/out.json')), {
    Groups: [{ Nodes: [{ Name: 'Build' }] }],
    Reports: [{ Name: 'QA', AllDependencies: 'Build', DirectDependencies: 'Build', IsTrigger: true }],
  });
  const { graph } = await built(box, '-Preprocess=Flat.xml');
  assert.deepEqual((await built(box, '-ListOnly', '-Script=Flat.xml')).graph.agents, graph.agents);
});
