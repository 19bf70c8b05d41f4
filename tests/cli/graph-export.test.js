import assert from 'node:assert/strict';
import { test } from 'node:test';
import { agent, built, exists, step, workshop } from '../support/index.js';

const SCRIPT = `<Option Name="Text" DefaultValue="&lt;a&gt; &amp; &quot;b&quot;&#10;c" Description=""/>
  <Property Name="Raw" Multiline="true">$(Kept)</Property>
  <Agent Name="One" Type="Win64;Fast">
    ${step('A', '<WriteTextFile File="$(RootDir)/a" Text="$(Text) $(Raw)" Tag="#Out"/>', 'Produces="#Out" RunEarly="true"')}
    ${step('B', '', 'Requires="#Out" AllowRetry="false" Token="b.token" IgnoreModified="*.pdb" Annotations="k=v"')}
    ${step('Side', '', 'NotifyOnWarnings="false"')}
  </Agent>
  ${agent(step('Unwanted'), 'Empty')}
  ${agent(step('C', '<Log Files="#Out" IncludeContents="true"/>', 'Requires="A;B" After="Side;Unwanted"'), 'Two')}
  <Aggregate Name="All" Requires="C;Side" Label="Game/All"/><Artifact Name="Out" Type="text"/>
  <Badge Name="Editor" Project="//UE5/Game" Change="7" Targets="C"/><Badge Name="Bare" Project="" Requires="A"/>
  <Report Name="Nightly" Requires="B"/>
  <Notify Targets="C" Except="A" Users="old" Submitters="//UE5/..."/>
  <Notify Nodes="C" Users="ann;bo" Warnings="false" Absolute="true"/><Notify Reports="Nightly" Users="lead"/>`;

const exported = (box) => JSON.parse(box.read('cwd/out.json'));

test("-Export writes Epic's JSON, and runs nothing", async (t) => {
  const box = workshop(t, SCRIPT);
  await built(box, '-Target=All', '-Export=out.json');
  const node = (Name, DependsOn, notify, more) => ({
    Name,
    DependsOn,
    RunEarly: false,
    AllowRetry: true,
    Notify: { Default: '', Submitters: '', Warnings: true, ...notify },
    ...more,
  });
  assert.deepEqual(exported(box), {
    Groups: [
      {
        Name: 'One',
        'Agent Types': ['Win64', 'Fast'],
        Nodes: [
          node('A', '', {}, { RunEarly: true }),
          node('B', 'A', { Default: 'old', Submitters: '//UE5/...' }, { AllowRetry: false }),
          node('Side', '', { Warnings: false }),
        ],
      },
      { Name: 'Two', 'Agent Types': ['Linux'], Nodes: [node('C', 'B;Side', { Default: 'ann;bo', Warnings: false })] },
    ],
    Badges: [
      { Name: 'Editor', Project: '//UE5/Game', Change: 7, AllDependencies: 'A;B;C', DirectDependencies: 'C' },
      { Name: 'Bare', AllDependencies: 'A', DirectDependencies: 'A' },
    ],
    Reports: [{ Name: 'Nightly', AllDependencies: 'A;B', DirectDependencies: 'B', Notify: 'lead', IsTrigger: false }],
  });
  assert.ok(!exists(box.cwd, 'a'));

  await built(box, '-Target=B+Side');
  await built(box, '-Target=All', '-Export=out.json', '-Resume');
  assert.deepEqual(
    exported(box).Groups.map(({ Nodes }) => Nodes.map(({ Name, DependsOn }) => [Name, DependsOn])),
    [[['C', '']]],
  );
});

test('-Preprocess writes a flat script that lists, exports and runs as the original does', async (t) => {
  const box = workshop(t, SCRIPT);
  const original = await built(box, '-Target=All', '-Preprocess=Flat.xml', '-Export=out.json');
  const [flat, json] = [box.read('cwd/Flat.xml'), exported(box)];
  assert.match(flat, /File="\$\(RootDir\)\/a"/);
  assert.doesNotMatch(flat, /Unwanted|<Option/);
  assert.ok(!flat.includes(box.root) && !exists(box.cwd, 'a'));

  const again = await built(box, '-Script=Flat.xml', '-Preprocess=Again.xml', '-Export=out.json');
  assert.deepEqual([again.graph.agents, again.diagnostics], [original.graph.agents, []]);
  assert.deepEqual([box.read('cwd/Again.xml'), exported(box)], [flat, json]);
  assert.deepEqual((await built(box, '-Script=Flat.xml', '-Target=C')).said.C, ['  @/a', '<a> & "b"', 'c $(Kept)']);
});
