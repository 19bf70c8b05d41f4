import assert from 'node:assert/strict';
import { test } from 'node:test';
import { callsOf, standIn } from '../doubles/index.js';
import { assertFields, build, built, read, script, shell, steps, until, workshop } from '../support/index.js';

test('Spawn, Git and DotNet pass on arguments, a folder and variables, with no shell between', async (t) => {
  const box = workshop(
    t,
    steps({
      Spawn: `<Spawn Exe="record" Arguments='-a="b c" "" $HOME;* C:\\x\\ \\"q\\"' WorkingDir="sub"
        Environment="A=1;B=x=y" EnvironmentFile="vars.txt"/>`,
      ByPath: '<Spawn Exe="sub\\tool.sh"/><Spawn Exe="record" LogOutput="false"/>',
      Others: '<Git Arguments="status -s" BaseDir="sub"/><DotNet Arguments="build" Environment="A=3"/>',
    }),
    { 'vars.txt': 'A=2\r\n\r\n', 'sub/tool.sh': script('echo "tool in $PWD" >&2') },
  );
  for (const name of ['record', 'git', 'dotnet']) standIn(box, name, 'echo "> $PWD $A $B"');
  const { said } = await built(box, '-Target=Any');
  assert.deepEqual(
    ['record', 'git', 'dotnet'].map((name) => callsOf(box, name)[0]),
    [['-a=b c', '', '$HOME;*', 'C:\\x\\', '"q"'], ['status', '-s'], ['build']],
  );
  const output = Object.values(said).flatMap((lines) => lines.filter((line) => !line.startsWith('Running')));
  assert.deepEqual(
    output.map((line) => line.trim()),
    ['> @/sub 2 x=y', 'tool in @', '> @/sub', '> @ 3'],
  );
});

test('ErrorLevel decides which exit codes fail, and a failure says where and why', async (t) => {
  const box = workshop(
    t,
    steps({
      Below: shell('exit 3', 'ErrorLevel="4"'),
      At: shell('echo the reason; exit 4', 'ErrorLevel="4" LogOutput="false"'),
      Killed: shell('kill -9 $$', 'ErrorLevel="8"'),
      Missing: '<Spawn Exe="no-such-program"/>',
      NoFolder: '<Spawn Exe="true" WorkingDir="gone"/>',
      NoEngine: '<Compile Target="Game" Platform="Linux" Configuration="Development"/>',
    }),
  );
  assertFields((await build(box, '-Target=Any', '-HordeOutcomes')).errors, {
    Below: undefined,
    At: { code: 'task-failed', message: /Build\.xml\(2\): <Spawn>: .* 4$/, found: 'the reason' },
    Killed: { code: 'task-failed' },
    Missing: { code: 'tool-missing', message: /no-such-program/ },
    NoFolder: { message: /gone/ },
    NoEngine: { code: 'tool-missing', hint: /--engine/ },
  });
});

test('Ctrl-C ends the program and its children, and -Resume goes on from there', async (t) => {
  const slow = shell('test -e child && exit; sleep 300 & echo $! > child; echo WAITING | tr A-Z a-z; wait');
  const box = workshop(t, steps({ Done: '', Slow: slow, Later: '' }));
  const { child, printed, done } = box.spawn('--json', '-Target=Any');
  await printed(/waiting/);
  child.kill('SIGINT');
  const { status, stdout } = await done;
  assert.equal(status, 130);
  assertFields(JSON.parse(stdout).results, [
    { outcome: 'succeeded' },
    { outcome: 'cancelled' },
    { outcome: 'cancelled' },
  ]);
  await until(() => !isRunning(box.read('cwd/child').trim()));
  const { outcomes } = await built(box, '-Target=Any', '-Resume');
  assert.deepEqual(outcomes, { Done: 'up-to-date', Slow: 'succeeded', Later: 'succeeded' });
});

function isRunning(pid) {
  try {
    return !/\) Z /.test(read(`/proc/${pid}/stat`));
  } catch {
    return false;
  }
}

test('secrets reach the program, but not the screen or the log', async (t) => {
  const box = workshop(
    t,
    `<Option Name="StorePassword" DefaultValue="hush-default" Description=""/><EnvVar Name="API_TOKEN"/>
    <Option Name="Login" DefaultValue="ci:$(StorePassword)" Description=""/>
    <Option Name="UseToken" DefaultValue="false" Description=""/><Warning Message="with $(API_TOKEN)"/>
    ${steps({
      A: `<Log Message="it is $(UseToken)"/>${shell('printenv SIGNING_SECRET')}
        ${shell('echo $(Login) $(API_TOKEN) $KEY_SECRET | tee got; exit 1', 'EnvironmentFile="vars.txt"')}`,
    })}`,
    { 'vars.txt': 'KEY_SECRET=hush-file' },
  );
  Object.assign(box.env, { API_TOKEN: 'hush-variable', SIGNING_SECRET: 'hush-first\nhush-second' });
  const shown = [];
  for (const flags of [['-ListOnly'], ['-ListOnly', '--json'], ['-Target=A', '-v'], ['-Target=A', '--json']]) {
    shown.push(await box.run('-Set:StorePassword=hush-option', '-Set:UseToken=true', ...flags));
  }
  const log = read(JSON.parse(shown[3].stdout).log);
  assert.equal(box.read('cwd/got'), 'ci:hush-option hush-variable hush-file\n');
  assert.match(log, /it is true[^]*ci:\*{8} \*{8} \*{8}/);
  assert.doesNotMatch(JSON.stringify(shown) + log, /hush/);
});
