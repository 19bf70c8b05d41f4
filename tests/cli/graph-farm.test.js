import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { agent, assertFields, build, built, exists, named, shell, snapshot, step, workshop } from '../support/index.js';

const COMPILE = `${shell('mkdir -p Bin; printf "echo game $(Job)" > Bin/game; chmod +x Bin/game')}
  <Copy From="Bin/game" To="Out/game" Tag="#Game"/><WriteTextFile File="Private/notes" Tag="#Notes"/>`;

const JOB = `<Option Name="Job" DefaultValue="1" Description=""/>
  ${agent(step('Compile', COMPILE, 'Produces="#Game;#Notes"') + step('Check', '', 'Requires="#Notes"'), 'Compilers')}
  ${agent(step('Test', shell('Out/game > result') + '<Copy From="result" To="Out/result"/>', 'Requires="#Game"'), 'Testers')}
  ${agent(step('Ship', shell('cat Out/result; Out/game'), 'Requires="Test"'), 'Shippers')}`;

/** Gives `on(folder, ...flags)`, which runs in an agent's own folder with the job's storage. */
function farm(t, body = JOB) {
  const box = workshop(t, body);
  const script = box.read('cwd/Build.xml');
  const storage = box.path('storage');
  function on(folder, ...flags) {
    box.write({ [`${folder}/Build.xml`]: script });
    box.cwd = box.graphRoot = box.path(folder);
    return build(box, `-SharedStorageDir=${storage}`, '-WriteToSharedStorage', ...flags);
  }
  async function exported(...flags) {
    assert.equal((await on('scheduler', '-Export=job.json', ...flags)).exit, 0);
    const { Groups } = JSON.parse(box.read('scheduler/job.json'));
    return Groups.flatMap(({ Name, Nodes }) => Nodes.map((node) => [Name, node.Name]));
  }
  async function runAll(target, ...flags) {
    let last;
    for (const [folder, node] of await exported(target, ...flags)) {
      last = await on(folder, `-SingleNode=${node}`, ...flags);
      assertFields(last, { exit: 0, results: [{ node }] });
    }
    return last;
  }
  return { box, storage, on, exported, runAll };
}

test('a scheduler spreads an export over agents, whose folders the next job uses again', async (t) => {
  const { box, storage, on, exported, runAll } = farm(t);
  assert.deepEqual((await runAll('-Target=Ship+Check')).said.Ship.slice(1), ['game 1', 'game 1']);
  assert.ok(!exists(box.path('Shippers/Private')));
  const stored = fs.readdirSync(storage).map((name) => fs.readFileSync(`${storage}/${name}`, 'latin1'));
  assert.doesNotMatch(stored.join(), /Private\/notes/, 'only what another agent needs is stored');
  assert.deepEqual(await exported('-Target=Ship'), []);
  assert.deepEqual((await exported('-Target=Ship', '-CleanNode=Test')).flat(), ['Testers', 'Test', 'Shippers', 'Ship']);

  fs.rmSync(storage, { recursive: true });
  assertFields(await on('Testers', '-SingleNode=Test'), {
    exit: 1,
    error: { code: 'input-missing', message: /Compile/ },
  });
  assert.deepEqual((await runAll('-Target=Ship', '-Set:Job=2')).said.Ship.slice(1), ['game 2', 'game 2']);

  box.write({ 'Shippers/Out/game': 'echo tampered' });
  assert.deepEqual((await on('Shippers', '-SingleNode=Ship')).said.Ship.slice(1), ['game 2', 'game 2']);
});

test('a file that two tags hold, or that a later node changed, arrives once and in its last form', async (t) => {
  const { runAll } = farm(
    t,
    `${agent(step('Make', '<WriteTextFile File="game" Text="made" Tag="#Game"/>', 'Produces="#Game"'), 'A')}
    ${agent(step('Sign', '<WriteTextFile File="game" Text="signed" Append="true"/>', 'Requires="Make" IgnoreModified="game"'), 'B')}
    ${agent(step('Read', '', 'Requires="Sign"') + step('Again', '<Log Files="#Game" IncludeContents="true"/>', 'Requires="Read"'), 'C')}`,
  );
  assert.deepEqual((await runAll('-Target=Again')).said.Again, ['  @/game', 'made', 'signed']);
});

test('a damaged or missing archive fails the node that needs it, and places nothing', async (t) => {
  const { box, storage, on } = farm(t);
  await on('Compilers', '-SingleNode=Compile');
  const archive = `${storage}/${fs.readdirSync(storage).find((name) => name.endsWith('.zip'))}`;
  const bytes = fs.readFileSync(archive);
  const flipped = Buffer.from(bytes);
  flipped[30 + bytes.readUInt16LE(26) + bytes.readUInt16LE(28) + 3] ^= 0xff;
  for (const damage of [flipped, bytes.subarray(0, 50), null]) {
    if (damage) fs.writeFileSync(archive, damage);
    else fs.rmSync(archive);
    const { error } = await on('Testers', '-SingleNode=Test');
    assertFields(error, { code: 'input-damaged', message: /compile-.*\.zip/, hint: /Compile/ });
    assert.deepEqual(Object.keys(snapshot(box.path('Testers'))), ['Build.xml']);
  }
  await on('Compilers', '-SingleNode=Compile');
  assert.equal((await on('Testers', '-SingleNode=Test')).exit, 0);
});

test('-Resume with shared storage runs a node again whose own outputs were lost', async (t) => {
  const { box, on } = farm(t);
  await on('Compilers', '-Target=Compile');
  fs.rmSync(box.path('Compilers/Private/notes'));
  assert.deepEqual((await on('Compilers', '-Target=Check', '-Resume')).outcomes, {
    Compile: 'succeeded',
    Check: 'succeeded',
  });
});

test('writing to shared storage needs a flag or a build machine, and files below the root', async (t) => {
  const box = workshop(
    t,
    `${agent(step('In', '<WriteTextFile File="in"/>') + step('Out', '<WriteTextFile File="../out"/>'))}
    ${agent(step('Reader', '', 'Requires="In;Out"'), 'Other')}`,
  );
  await built(box, '-Target=Reader', '-SharedStorageDir=../storage');
  assert.ok(!exists(box.path('storage')));
  const { errors } = await build(box, '-Target=Reader', '-SharedStorageDir=../storage', '-BuildMachine');
  assertFields(errors, { In: undefined, Out: { code: 'output-outside-root' } });
  assert.ok(exists(box.path('storage')));
});

test('a token belongs to the first job that claims it', async (t) => {
  const box = workshop(
    t,
    agent(`${step('Free', '', 'Token="tokens/free"')}${step('Unused', '', 'Token="tokens/unused"')}
      ${step('Taken', '', 'Token="tokens/taken" Requires="Unused"')}${step('Behind', '', 'Requires="Taken"')}`),
    named('tokens/taken'),
  );
  const tokens = () => fs.readdirSync(box.path('cwd/tokens'));
  const job = ['-Target=Free+Behind', '-TokenSignature=job 1'];
  assertFields(await box.fails(...job), { code: 'token-taken', message: /held by tokens\/taken/ });
  assert.deepEqual(tokens(), ['taken']);
  assert.deepEqual((await built(box, ...job, '-SkipTargetsWithoutTokens')).outcomes, { Free: 'succeeded' });
  assert.deepEqual([tokens(), box.read('cwd/tokens/free')], [['free', 'taken'], 'job 1']);
  await built(box, '-Target=Free', '-TokenSignature=job 1');
  assertFields(await box.fails('-Target=Free', '-TokenSignature=job 2'), { message: /job 1/ });
});
