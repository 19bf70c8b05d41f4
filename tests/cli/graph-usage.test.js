import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  agent,
  assertFields,
  buildGraph,
  built,
  exists,
  namesOf,
  read,
  sandbox,
  step,
  studio,
  workshop,
} from '../support/index.js';

const SCRIPT = `<Option Name="Kind" DefaultValue="Game" Description="What to build"/>
  ${agent(step('Compile', '<Log Message="hello"/>', 'Produces="#Out"') + step('Test', '', 'Requires="Compile"'))}
  <Aggregate Name="All" Requires="Test"/><Artifact Name="Out" Type="zip"/><Notify Nodes="Test" Users="ann"/>`;

test('-ListOnly shows the script and changes nothing', async (t) => {
  const box = workshop(t, SCRIPT);
  const before = box.state();
  const { status, stdout, stderr } = await box.run('-LISTONLY', '-showdeps', '-ShowNotifications', '-Set:Kind=Server');
  assert.deepEqual([status, stderr], [0, '']);
  assert.deepEqual(stdout.split('\n').slice(2), [
    'Options:',
    '  -Set:Kind=Server (default: Game)',
    '      What to build',
    '',
    'Graph:',
    '  Agent: Any (Linux)',
    '    Node: Compile',
    '    Node: Test',
    '        requires: Compile',
    '        notifies: ann',
    '',
    'Aggregates:',
    '  All',
    '',
    'Artifacts:',
    '  Out',
    '',
  ]);
  assert.deepEqual(box.state(), before);
});

test("a run prints its tasks' output and keeps a log; -q leaves the outcomes", async (t) => {
  const box = workshop(t, SCRIPT);
  assertFields(await box.run('-Target=All'), { status: 0, stdout: /Compile\nhello\n[^]*Test +succeeded/, stderr: '' });
  assertFields(await box.run('-Target=All', '-q'), { status: 0, stdout: /^\s*NODE/ });
  assert.match(read((await built(box, '-Target=All')).log), /\[Compile\] hello/);
});

test('wrong usage exits with 2, and what the script lacks with 1', async (t) => {
  const box = workshop(t, SCRIPT);
  for (const [flags, exit, error] of [
    [[], 2, { message: /-Target/ }],
    [['-Target=All', '-ListOnyl'], 2, { message: /did you mean -ListOnly/ }],
    [['-Target'], 2, { message: /needs a value/ }],
    [['All'], 2, { message: /not a flag/ }],
    [['-Target=All', '-Parallel=0'], 2, { message: /-Parallel/ }],
    [['-Target=All', '-WriteToSharedStorage'], 2, { message: /-SharedStorageDir/ }],
    [['-Target=All', '-HordeExport=x'], 2, { message: /-Export/ }],
    [['-Target=Compil'], 1, { code: 'unknown-target', hint: /Compile/ }],
    [['-SingleNode=All'], 1, { code: 'unknown-node' }],
    [['-SingleNode=Test', '-Target=Compile'], 1, { code: 'unknown-node' }],
    [['-SingleNode=Test'], 1, { code: 'input-missing', message: /Compile/ }],
    [['-ListOnly', '-Script=Gone.xml'], 1, { message: /Gone\.xml/ }],
    [['-ListOnly', '-Project=Gone'], 1, { code: 'project-not-found' }],
  ]) {
    assertFields(await box.json(...flags), { exit, error });
  }
  const { diagnostics } = await built(box, '-ListOnly', '-UTF8Output', '-Verbose', '-Clean', '-StudioFlag=1');
  assertFields(diagnostics, [{ severity: 'warning', code: 'unknown-flag', message: /StudioFlag/ }]);
});

test("RunUAT's spelling works, with the script from the root or else from here", async (t) => {
  const box = studio(t);
  const only = (name) => buildGraph(agent(step(name)));
  box.write({ 'ue/Both.xml': only('Root'), 'cwd/Both.xml': only('Here'), 'cwd/Mine.xml': only('Mine') });
  const listing = await box.ok('BuildGraph', '-Script=Both.xml', '-ListOnly');
  assert.deepEqual([listing.graph.root, namesOf(listing)], [box.path('ue'), ['Root']]);
  assert.deepEqual(namesOf(await box.ok('graph', '-Script="Mine.xml"', '-ListOnly')), ['Mine']);
  assertFields(await box.run('graph', '--help'), { status: 0, stdout: /-HordeOutcomes/ });
});

test("the sample studio's script installs its SDKs and packages the game", async (t) => {
  const box = sandbox(t);
  await box.ok('demo', 'sample');
  box.options = ['--engine', 'sample', 'graph', '-Script=SampleGame/Build/SampleBuild.xml', '-Target=Everything'];
  const { installs, diagnostics } = await box.ok('-InstallSdks', '-Parallel=2', '-Set:LogAnError=true');
  assertFields(installs, [{ platform: 'Android' }, { platform: 'Linux' }]);
  assertFields(diagnostics, [{ code: 'fails-on-horde' }]);
  for (const name of ['Android', 'Linux']) assert.ok(exists(box.cwd, `sample/SampleGame/Saved/Packages/${name}.zip`));
});
