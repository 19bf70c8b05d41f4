// The editor and scripts parse these lines, so they are compared whole.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertFields,
  autoSdk,
  consoleStudio,
  entry,
  ndk,
  sdkFile,
  setting,
  studio,
  under,
  zipBytes,
} from '../support/index.js';

const V22 = 'v22_clang-16.0.6-centos7';

async function lines(box, ...flags) {
  const { status, stdout, stderr } = await box.run('-command=VerifySdk', ...flags);
  assert.equal(status, 0, stderr);
  const [heading, ...rest] = stdout.trimEnd().split('\n');
  assert.equal(heading, 'Installed Sdk validity:');
  return rest;
}

function withNdk(t, version) {
  const box = studio(t);
  box.write(under('ndk', ndk(version)));
  box.env.NDKROOT = box.path('ndk');
  return box;
}

const android = (status, current, auto, flags) =>
  `Android: (Status=${status}, MinAllowed_Sdk=r27c, MaxAllowed_Sdk=r29, Current_Sdk=${current}, Allowed_AutoSdk=r27c, Current_AutoSdk=${auto}, Flags="${flags}")`;

test("a valid, a missing and an unsupported platform have Epic's lines, and the status is 0", async (t) => {
  const box = withNdk(t, 'r27c');
  box.write(sdkFile('Linux', { MainVersion: V22, MinVersion: V22, MaxVersion: V22 }));
  assert.deepEqual(await lines(box, '-platform=Android+Linux+Win64'), [
    'Android: (Status=Valid, MinAllowed_Sdk=r27c, MaxAllowed_Sdk=r29, Current_Sdk=r27c, Allowed_AutoSdk=r27c, Current_AutoSdk=, Flags="InstalledSdk_ValidVersionExists, Support_FullSdk, Sdk_HasBestVersion")',
    `Linux: (Status=Invalid, Allowed_Sdk=${V22}, Current_Sdk=, Allowed_AutoSdk=${V22}, Current_AutoSdk=, Flags="Platform_ValidHostPrerequisites")`,
    'Win64: (Status=Invalid, , Flags="Host_Unsupported")',
  ]);
});

for (const [version, status, flags] of [
  ['r28', 'Valid', 'InstalledSdk_ValidVersionExists, Support_FullSdk'],
  ['r29', 'Valid', 'InstalledSdk_ValidVersionExists, Support_FullSdk, Sdk_HasBestVersion'],
  ['r25b', 'Invalid', 'InstalledSdk_InvalidVersionExists, Platform_ValidHostPrerequisites, Support_FullSdk'],
]) {
  test(`${version} has the flags ${flags}`, async (t) => {
    assert.deepEqual(await lines(withNdk(t, version), '-platform=Android'), [android(status, version, '', flags)]);
  });
}

test('a valid AutoSDK hides the flags of an invalid SDK, and one for another engine adds to them', async (t) => {
  const box = withNdk(t, 'r25b');
  box.env.UE_SDKS_ROOT = box.path('auto');
  box.write(under('auto/HostLinux/Android/-26', autoSdk()));
  const invalid =
    'AutoSdk_VariableExists, AutoSdk_InvalidVersionExists, InstalledSdk_InvalidVersionExists, Platform_ValidHostPrerequisites, Support_FullSdk';
  assert.deepEqual(await lines(box, '-platform=Android'), [android('Invalid', 'r25b', '', invalid)]);
  box.write(under('auto/HostLinux/Android/-28', autoSdk()));
  const valid = 'AutoSdk_ValidVersionExists, Support_FullSdk, Sdk_HasBestVersion';
  assert.deepEqual(await lines(box, '-platform=Android'), [android('Valid', 'r25b', 'r27c', valid)]);
});

test('an SDK in the library that is not active is flagged', async (t) => {
  const box = studio(t, entry({}));
  box.write({ 'share/sdk.zip': zipBytes(ndk('r27c')) });
  await box.install('Android', '--no-activate');
  const flags = 'InstalledSdk_ValidInactiveVersionExists, Platform_ValidHostPrerequisites, Support_FullSdk';
  assert.deepEqual(await lines(box, '-platform=Android'), [android('Invalid', '', '', flags)]);
});

test("the Support flags follow the studio's settings", async (t) => {
  const box = studio(t, setting('Studio_FullInstallPlatforms', 'IOS,linux'), setting('Studio_AutoSdkPlatforms', 'All'));
  assertFields(await lines(box, '-platform=Linux+LinuxArm64'), [
    /^Linux: .*Flags="Platform_ValidHostPrerequisites, Support_FullSdk, Support_AutoSdk"\)$/,
    /^LinuxArm64: .*Flags="Platform_ValidHostPrerequisites, Support_AutoSdk"\)$/,
  ]);
});

test('a broken SDK has an Error field after its flags', async (t) => {
  const box = studio(t);
  box.env.NDKROOT = box.path('gone');
  assertFields(await lines(box, '-platform=Android'), [/^Android: \(Status=Invalid, .*", Error="[^"]+"\)$/]);
});

test("`all` is every platform of the engine; the default is the project's, or else this host's", async (t) => {
  const box = studio(t);
  box.write({ 'cwd/Game.uproject': JSON.stringify({ TargetPlatforms: ['Linux'] }) });
  const names = async (...flags) => (await lines(box, ...flags)).map((line) => line.split(':')[0]).sort();
  const here = ['Android', 'Linux', 'LinuxArm64'];
  assert.deepEqual(await names('-platform=ALL'), [...here, 'IOS', 'Mac', 'TVOS', 'VisionOS', 'Win64'].sort());
  assert.deepEqual(await names(), here);
  assert.deepEqual(await names('-project=Game.uproject'), ['Linux']);
});

test('each device has a line after its platform', async (t) => {
  const { box } = consoleStudio(t, { K1: { type: 'dev', version: 'FW2.4' }, K2: { type: 'test', version: 'FW1.9' } });
  const range = 'MinAllowed=FW2.0, MaxAllowed=FW2.10';
  const first = `DevKit@K1: (Name=K1, Type=dev, Status=Valid, ${range}, Current=FW2.4, Flags="Device_InstallSoftwareValid")`;
  const second = `DevKit@K2: (Name=K2, Type=test, Status=Invalid, ${range}, Current=FW1.9, Flags="Device_InstallSoftwareInvalid")`;
  assertFields(await lines(box, '-platform=DevKit', '-device=all'), [/^DevKit: /, first, second]);
  assertFields(await lines(box, '-Device=devkit@k2'), [/^DevKit: /, second]);
  assertFields(await lines(box, '-platform=DevKit', '-device=K2+K1'), [/^DevKit: /, second, first]);
});

test('the host is a device of type Computer', async (t) => {
  assertFields(await lines(studio(t), '-platform=Linux', '-device=all'), [
    /^Linux: /,
    /^Linux@.+: \(Name=.+, Type=Computer, Status=Valid, MinAllowed=, MaxAllowed=, Current=.*, Flags="Device_InstallSoftwareValid"\)$/,
  ]);
});

test('the report file holds the status lines alone, and the log all that was printed', async (t) => {
  const box = studio(t);
  box.write({ 'cwd/report.txt': 'left from an earlier run\n'.repeat(50) });
  for (const flag of ['-log', '-LogFilename']) {
    const log = `new folder/${flag}.txt`;
    const flags = ['-platform=Android+Win64', '-device=absent', '-ReportFilename="report.txt"', `${flag}=${log}`];
    const printed = (await lines(box, ...flags)).join('\n') + '\n';
    assert.equal(box.read('cwd/report.txt'), printed);
    assert.ok(box.read(`cwd/${log}`).endsWith(printed));
    assert.match(box.read(`cwd/${log}`), /warning: .*absent/);
  }
});

test("the editor's line, with every harmless flag and no --engine, gives the same answer", async (t) => {
  const box = withNdk(t, 'r27c');
  const plain = await box.run('-command=VerifySdk', '-platform=Android');
  box.write({ 'My Game/Game.uproject': JSON.stringify({ EngineAssociation: '../ue' }) });
  box.options = [`-ScriptsForProject=${box.path('My Game/Game.uproject')}`, 'turnkey'];
  const harmless = '-utf8output -WaitForUATMutex -nocompile -nocompileuat -EditorIO -EditorIOPort=0 -project=';
  assert.deepEqual(await box.run('-COMMAND=verifysdk', 'Platform=android', ...harmless.split(' ')), plain);
});
