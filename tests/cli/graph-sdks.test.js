import assert from 'node:assert/strict';
import { test } from 'node:test';
import { callsOf, engineTools } from '../doubles/index.js';
import {
  assertFields,
  assertSome,
  build,
  built,
  entry,
  ndk,
  script,
  steps,
  studio,
  withScript,
  zipBytes,
} from '../support/index.js';

function needingSdks(t) {
  const nodes = steps({
    Package: `<Command Name="BuildCookRun" Arguments="-Platform=android"/><Log Message="property $(NDKROOT)"/>
      <Strip Platform="Android" Files="lib.so"/>`,
    Cook: '<Cook Project="Game" Platform="Android_ASTC+LinuxServer"/>',
    Compile: '<Compile Target="Game" Platform="Linux" Configuration="Test"/>',
    Stage: '<Stage Target="Game" Platform="IOS" Configuration="Test" ToDir="Out"/>',
  });
  const box = withScript(studio(t, entry()), 'ue', `<EnvVar Name="NDKROOT"/>${nodes}`, { 'lib.so': '' });
  const strip = { 'toolchains/llvm/prebuilt/linux-x86_64/bin/llvm-strip': script('echo strip of the NDK') };
  box.write({ 'share/sdk.zip': zipBytes({ ...ndk(), ...strip }) });
  engineTools(box);
  return box;
}

test("-ListSdks names the platforms of the target's tasks, and fails while one is not ready", async (t) => {
  const box = needingSdks(t);
  const before = box.state();
  assertFields(await build(box, '-ListSdks'), {
    exit: 1,
    sdks: [
      { platform: 'Android', status: 'missing', nodes: ['Package', 'Cook'] },
      { platform: 'Linux', status: 'missing', nodes: ['Cook', 'Compile'] },
    ],
  });
  assertFields(await box.run('-ListSdks', '-Target=Package'), { status: 1, stdout: /^Android +missing .*Package$/im });
  assertFields(await build(box, '-ListSdks', '-Target=Stage'), { exit: 0, sdks: [] });
  assert.deepEqual(box.state(), before);
});

test('-InstallSdks installs first, and then the script and its tasks see the SDK', async (t) => {
  const box = needingSdks(t);
  assertSome((await built(box, '-Target=Package')).diagnostics, { code: 'sdk-not-ready', hint: /-InstallSdks/ });

  const { installs, sdks, said } = await built(box, '-Target=Package', '-InstallSdks');
  assertFields({ installs, sdks }, { installs: [{ outcome: 'installed' }], sdks: [{ status: 'valid' }] });
  const { path } = installs[0];
  const output = said.Package.filter((line) => !line.startsWith('Running'));
  assert.deepEqual(output, [`NDKROOT=${path}`, `property ${path}`, 'strip of the NDK']);
  assertFields(await built(box, '-Target=Package', '-InstallSdks'), { installs: undefined, diagnostics: [] });
});

test('an SDK that cannot be installed stops the run before its first node', async (t) => {
  const box = needingSdks(t);
  const result = await build(box, '-Target=Package+Compile', '-InstallSdks');
  assertFields(result, { exit: 1, error: { message: /Linux/ }, results: undefined });
  assert.deepEqual(callsOf(box, 'RunUAT.sh'), []);
});
