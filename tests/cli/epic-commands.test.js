import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertFields,
  autoSdk,
  consoleStudio,
  entry,
  exists,
  ndk,
  script,
  setting,
  studio,
  under,
  withoutStudio,
  zipBytes,
} from '../support/index.js';

const epic = (box, line) => box.run('Turnkey', ...`-command=${line}`.split(' '));

const RUN_UAT = {
  'ue/Engine/Build/BatchFiles/RunUAT.sh': script('printf "%s\\n" "$NDKROOT" "$@" > "$HOME/uat"; exit 25'),
};

/** Offers each of `versions`: an NDK, or the AutoSDK `-28`. */
function offering(t, ...versions) {
  const isAuto = (version) => version === '-28';
  const offer = (Version) =>
    entry({ Version, Type: isAuto(Version) ? 'AutoSdk' : 'Full', Source: `$(Share)/${Version}.zip` });
  const box = studio(t, ...versions.map(offer));
  for (const version of versions)
    box.write({ [`share/${version}.zip`]: zipBytes(isAuto(version) ? autoSdk() : ndk(version)) });
  box.write(RUN_UAT);
  return box;
}

test('-UpdateIfNeeded installs once, and the line shows the result', async (t) => {
  const box = offering(t, 'r27c');
  box.write(under('old', ndk('r25b')));
  box.env.NDKROOT = box.path('old');
  const valid = { status: 0, stdout: /^Android: \(Status=Valid, .*Current_Sdk=r27c/m };
  assertFields(await epic(box, 'VerifySdk -platform=Android -UpdateIfNeeded'), valid);
  const before = box.state();
  assertFields(await epic(box, 'VerifySdk -platform=Android -UpdateIfNeeded'), valid);
  assert.deepEqual(box.state(), before);
});

test('nothing installs without -UpdateIfNeeded, or with it false', async (t) => {
  const box = offering(t, 'r27c');
  const before = box.state();
  for (const flags of ['-Unattended', '-UpdateIfNeeded=false', '-updateifneeded=False -ForceSdkInstall'])
    assertFields(await epic(box, `VerifySdk -platform=Android ${flags}`), { status: 0, stdout: /Status=Invalid/ });
  assert.deepEqual(box.state(), before);
});

test('-ForceSdkInstall installs over a valid SDK', async (t) => {
  const box = offering(t, 'r27c');
  const { path } = await box.install('Android');
  box.write({ [`${path}/stray`]: '' });
  assertFields(await epic(box, 'VerifySdk -platform=Android -ForceSdkInstall'), { status: 0 });
  assert.deepEqual([exists(path, 'stray'), exists(path, 'source.properties')], [false, true]);
});

for (const [line, type] of [
  ['VerifySdk -UpdateIfNeeded', 'AutoSdk'],
  ['VerifySdk -UpdateIfNeeded -PreferFull', 'Full'],
  ['InstallSdk -SdkType=full -BestAvailable', 'Full'],
  ['InstallSdk -SdkType=AUTOSDK', 'AutoSdk'],
]) {
  test(`${line} takes the ${type} package`, async (t) => {
    const box = offering(t, 'r27c', '-28');
    box.env.UE_SDKS_ROOT = box.path('auto');
    assertFields(await epic(box, `${line} -platform=Android`), { status: 0 });
    assertFields(await box.verify('Android'), { status: 'valid', installed: { type } });
  });
}

test('InstallSdk: -UpdateOnly leaves a missing SDK, and -NeededOnly a valid one', async (t) => {
  const box = offering(t, 'r28', 'r29');
  const after = async (flags) => {
    assertFields(await epic(box, `InstallSdk -platform=Android ${flags}`), { status: 0 });
    return (await box.verify('Android')).installed?.version;
  };
  assert.equal(await after('-UpdateOnly'), undefined);
  await box.install('Android', '--version', 'r28');
  assert.equal(await after('-NeededOnly'), 'r28');
  assert.equal(await after('-UpdateOnly'), 'r29');
});

test('no valid package is status 10, unless -AllowInvalid takes another', async (t) => {
  const box = offering(t, 'r25b');
  assertFields(await epic(box, 'InstallSdk -platform=Android'), { status: 10, stderr: /r25b/ });
  const verified = await epic(box, 'VerifySdk -platform=Android -UpdateIfNeeded -ReportFilename=report');
  assertFields(verified, { status: 10 });
  assert.match(box.read('cwd/report'), /^Android: \(Status=Invalid/);
  assertFields(await epic(box, 'InstallSdk -platform=Android -AllowInvalid'), { status: 0 });
  assertFields(await box.verify('Android'), { installed: { version: 'r25b' } });
});

test('a failed install is status 200, and the build that follows does not start', async (t) => {
  const box = offering(t, 'r27c');
  box.write({ 'share/r27c.zip': zipBytes(ndk('r27c')).subarray(0, 90) });
  assertFields(await epic(box, 'InstallSdk -platform=Android'), { status: 200 });
  assertFields(await epic(box, 'VerifySdk -platform=Android -UpdateIfNeeded BuildCookRun'), { status: 200 });
  assert.ok(!exists(box.home, 'uat'));
});

for (const flag of ['-Unattended', '--yes']) {
  test(`Android's licence stops an install with 200 until ${flag} agrees to it`, async (t) => {
    const { box } = await withoutStudio(t);
    assertFields(await epic(box, 'InstallSdk -platform=Android'), { status: 200, stderr: /--yes/ });
    const agreed = await epic(box, `VerifySdk -platform=Android -UpdateIfNeeded ${flag}`);
    assertFields(agreed, { status: 0, stdout: /Status=Valid/ });
  });
}

test('a device is flashed only with consent; no firmware is status 10 and a failure 201', async (t) => {
  const old = { type: 'dev', version: 'FW1.0' };
  const { box, offer, kitctl } = consoleStudio(t, { K1: old, K2: { ...old, faulty: true }, K3: old });
  assertFields(await epic(box, 'InstallSdk -device=DevKit@K1 -Unattended'), { status: 10 });
  offer({ 'FW2.4': 'dev' });
  assertFields(await epic(box, 'InstallSdk -device=DevKit@K1'), { status: 201, stderr: /--yes/ });
  assertFields(await epic(box, 'InstallSdk -device=DevKit@K9 -Unattended'), { status: 201, stderr: /K9/ });
  assert.deepEqual(kitctl.calls('flash'), []);

  assertFields(await epic(box, 'InstallSdk -device=DevKit@K1 -Unattended'), { status: 0 });
  assertFields(await epic(box, 'InstallSdk -device=DevKit@K3 --yes'), { status: 0 });
  assert.deepEqual([kitctl.firmwareOf('K1'), kitctl.firmwareOf('K3')], ['FW2.4\n', 'FW2.4\n']);
  assertFields(await epic(box, 'InstallSdk -device=DevKit@K2 -Unattended'), { status: 201, stderr: /E42/ });
});

test('VerifySdk updates an invalid device, and a valid one only with -ForceDeviceInstall', async (t) => {
  const { box, offer, kitctl } = consoleStudio(t, { K1: { type: 'dev', version: 'FW1.0' } });
  offer({ 'FW2.4': 'dev' });
  box.write({ 'kit/version.txt': '2.9.0\n' });
  box.env.DEVKIT_SDK = box.path('kit');
  for (const [flag, flashes] of [
    ['-UpdateIfNeeded', 1],
    ['-UpdateIfNeeded', 1],
    ['-ForceDeviceInstall', 2],
  ]) {
    const result = await epic(box, `VerifySdk -device=DevKit@K1 -Unattended ${flag}`);
    assertFields(result, { status: 0, stdout: /^DevKit@K1: .*Status=Valid.*Current=FW2\.4/m });
    assert.equal(kitctl.calls('flash').length, flashes);
  }
});

test('a further command goes to RunUAT word for word, with the new SDK, and its status is ours', async (t) => {
  const box = offering(t, 'r27c');
  const further = ['BuildCookRun', '-platform=Linux', '-archivedirectory=My Builds', '-command=x', '--', '"$HOME"'];
  const result = await box.run('Turnkey', '-command=VerifySdk', '-platform=Android', '-UpdateIfNeeded', ...further);
  assertFields(result, { status: 25, stdout: /^Android: \(Status=Valid/m });
  assert.doesNotMatch(result.stdout, /^Linux/m);
  const { installed } = await box.verify('Android');
  assert.deepEqual(box.read('home/uat').trimEnd().split('\n'), [installed.path, ...further]);
});

test('ExecuteBuild is handed to RunUAT', async (t) => {
  const box = offering(t, 'r27c');
  const { path } = await box.install('Android');
  box.write({ 'cwd/Game.uproject': '{}' });
  assertFields(await epic(box, 'ExecuteBuild -platform=Android -project=Game.uproject'), { status: 25 });
  const words = ['Turnkey', '-command=ExecuteBuild', '-platform=Android', '-project=Game.uproject'];
  assert.deepEqual(box.read('home/uat').trimEnd().split('\n'), [path, ...words]);
});

test('an engine without RunUAT fails the hand-over by name', async (t) => {
  assertFields(await epic(studio(t), 'VerifySdk BuildCookRun'), { status: 1, stderr: /RunUAT\.sh/ });
});

test('the commands that only show something', async (t) => {
  const { box } = consoleStudio(t, { K1: { type: 'dev', version: 'FW2.4' } });
  box.manifest(entry({ Version: 'r28' }), setting('Studio_Motto', 'ship it'));
  for (const [line, stdout] of [
    ['ListSdks -platform=android', /r28/],
    ['ListSdks -platform=all', /r28/],
    ['ListPlatforms', /Android.*r27c/],
    ['ManageSettings -ListOnly', /Studio_Motto.*ship it/],
    ['Control -platform=DevKit', /^DevKit@K1: /],
    ['Test', /TurnkeyManifest\.xml/],
    ['help', /VerifySdk/],
  ])
    assertFields(await epic(box, line), { status: 0, stdout });
});

test('an unknown command or type, or no platform to install, fails and says what to do', async (t) => {
  const box = studio(t);
  assertFields(await epic(box, 'VerifySkd'), { status: 1, stderr: /VerifySkd[^]*-command=Help/ });
  assertFields(await epic(box, 'InstallSdk -platform=Android -SdkType=Half'), { status: 1, stderr: /-SdkType/ });
  assertFields(await epic(box, 'InstallSdk'), { status: 1, stderr: /-platform=/ });
});
