import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertFields,
  assertSome,
  complaints,
  element,
  entry,
  includes,
  manifest,
  setting,
  studio,
} from '../support/index.js';

for (const [variable, expected] of [
  ['ThisManifestDir', (box) => box.location('ue/Engine/Build/Turnkey')],
  ['EngineDir', (box) => box.path('ue/Engine')],
  ['ENGINEDIR', (box) => box.path('ue/Engine')],
  ['ProjectDir', (box) => box.path('Game')],
  ['HOST_PLATFORM_NAME', () => 'Linux'],
  ['Platform', () => 'Android'],
  ['Version', () => 'r27c'],
  ['home', (box) => box.home],
]) {
  test(`$(${variable}) has its value`, async (t) => {
    const box = studio(t, entry({ Name: `$(${variable})` }));
    box.write({ 'Game/Game.uproject': '{}' });
    assert.deepEqual(await box.listed('name', '--project', box.path('Game/Game.uproject')), [expected(box)]);
  });
}

test('AllPlatforms and AutoSDKPlatforms list names and distinct folders', async (t) => {
  const box = studio(t, entry({ Name: '$(AllPlatforms)|$(AutoSDKPlatforms)' }));
  const [names, folders] = (await box.listed('name'))[0].split('|').map((list) => list.split(',').sort());
  assert.deepEqual(names, ['Android', 'IOS', 'Linux', 'LinuxArm64', 'Mac', 'TVOS', 'VisionOS', 'Win64']);
  assert.deepEqual(folders, ['Android', 'IOS', 'Linux_x64', 'Mac', 'TVOS', 'VisionOS', 'Win64']);
});

test("an entry's variables beat built-ins, which beat settings, which beat the environment", async (t) => {
  const box = studio(
    t,
    setting('HOST_PLATFORM_NAME', 'setting'),
    setting('Team', 'first'),
    setting('TEAM', 'second'),
    entry({ Version: 'listexpansion:EngineDir=r28', Name: '$(EngineDir) $(HOST_PLATFORM_NAME) $(team) $(Site)' }),
  );
  Object.assign(box.env, { Team: 'environment', Site: 'environment' });
  assert.deepEqual(await box.listed('name'), ['r28 Linux second environment']);
});

test('a setting may be wrapped, bare, or an element named Studio_* or User_*', async (t) => {
  const box = studio(
    t,
    element('SavedSettings', setting('A', '1')),
    setting('B', '2'),
    element('Studio_Site', '3'),
    element('User_Desk', '4'),
    entry({ Name: '$(A)$(B)$(Studio_Site)$(User_Desk)' }),
  );
  assertFields(await box.ok('list'), { packages: [{ name: '1234' }], diagnostics: [] });
});

test('a setting is expanded where it is set', async (t) => {
  const box = studio(t, setting('Sdks', '$(ThisManifestDir)/sdks'), includes('$(Share)/More.xml'));
  box.write({ 'share/More.xml': manifest(entry({ Source: '$(Sdks)/a.zip' })) });
  assert.deepEqual(await box.listed('source'), [box.location('ue/Engine/Build/Turnkey/sdks/a.zip')]);
});

for (const [host, source] of [
  ['Win64', 'file://nas/sdks/Win64.zip'],
  ['Mac', 'file:/Volumes/sdks/Mac.zip'],
  ['Linux', 'file:/mnt/sdks/Linux.zip'],
]) {
  test(`--host ${host} sees that host's settings`, async (t) => {
    const box = studio(
      t,
      setting('Sdks', 'file:\\\\nas\\sdks', { HostPlatform: 'Win64' }),
      setting('Sdks', 'file:/mnt/sdks', { HostPlatform: 'Linux' }),
      setting('Sdks', 'file:/Volumes/sdks', { HostPlatform: 'Mac' }),
      entry({ Source: '$(Sdks)/$(HOST_PLATFORM_NAME).zip' }),
    );
    assert.deepEqual(await box.listed('source', '--host', host), [source]);
  });
}

for (const field of ['Source', 'Version']) {
  test(`an undefined variable in ${field} drops that entry only, and is named`, async (t) => {
    const result = await studio(t, entry({ Version: 'r28' }), entry({ [field]: 'r27$(Nowhere)' })).json('list');
    assertFields(result, { packages: [{ version: 'r28' }] });
    assertSome(complaints(result), { code: 'undefined-variable', message: /Nowhere/, line: 3 });
  });
}

test('($Var) warns', async (t) => {
  const result = await studio(t, entry({ Name: 'NDK ($Version)' })).json('list');
  assertSome(result.diagnostics, { severity: 'warning', message: /\(\$Version\)/, line: 2 });
});

test('a setting that names itself extends the earlier value', async (t) => {
  const box = studio(t, setting('A', 'x'), setting('A', '$(A)y'), entry({ Name: '$(A)' }));
  assert.deepEqual(await box.listed('name'), ['xy']);
});
