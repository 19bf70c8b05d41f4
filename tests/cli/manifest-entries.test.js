import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFields, assertSome, complaints, element, entry, includes, manifest, studio } from '../support/index.js';

test('an entry lists with every field of the JSON contract, and with its defaults', async (t) => {
  const box = studio(t, entry());
  assertFields(await box.packages(), [
    {
      platforms: ['Android'],
      type: 'Full',
      version: 'r27c',
      versionNumber: 270300,
      name: 'Android r27c',
      source: box.location('share/sdk.zip'),
      manifest: box.location('ue/Engine/Build/Turnkey/TurnkeyManifest.xml'),
      valid: true,
      preferred: true,
      installed: false,
    },
  ]);
});

for (const [Platform, platforms] of [
  [' android , IOS ', ['Android', 'IOS']],
  ['Linux_x64', ['Linux', 'LinuxArm64']],
  ['Windows', ['Win64']],
]) {
  test(`Platform "${Platform}" means ${platforms}`, async (t) => {
    assertFields(await studio(t, entry({ Platform })).ok('list'), { packages: [{ platforms }], diagnostics: [] });
  });
}

for (const [Platform, nearest] of [
  ['iPhone', /IOS/],
  ['Andriod', /Android/],
]) {
  test(`the unknown platform ${Platform} is kept, with the nearest name suggested`, async (t) => {
    const { packages, diagnostics } = await studio(t, entry({ Platform })).ok('list');
    assertFields(packages, [{ platforms: [Platform] }]);
    assert.match(JSON.stringify(assertSome(diagnostics, { severity: 'warning', line: 2 })), nearest);
  });
}

for (const Type of ['Full', 'AutoSdk', 'Flash', 'BuildOnly', 'RunOnly']) {
  test(`${Type} needs a Version, and --type selects it`, async (t) => {
    const misc = entry({ Type: 'Misc', Name: 'Tools', Version: null });
    const box = studio(t, entry({ Type, Version: null }), entry({ Type: Type.toLowerCase() }), misc);
    const result = await box.json('list', '--type', Type.toUpperCase());
    assertFields(result.packages, [{ type: Type, version: 'r27c' }]);
    assertSome(complaints(result), { message: /Version/, line: 2 });
  });
}

test('Misc and Build need no Version', async (t) => {
  const box = studio(
    t,
    entry({ Type: 'Misc', Name: 'Tools', Version: null }),
    entry({ Type: 'Build', Project: 'Game', Name: 'Nightly', Version: null }),
  );
  assert.deepEqual(await box.listed('type'), ['Build', 'Misc']);
});

test('list takes platform names in any case', async (t) => {
  const box = studio(
    t,
    entry(),
    entry({ Platform: 'Mac', Version: '15.2' }),
    entry({ Platform: 'IOS', Version: '16.0' }),
  );
  assert.deepEqual(await box.listed('version', 'android', 'MAC'), ['15.2', 'r27c']);
});

test('the first Source for this host is used; with none the entry is not offered', async (t) => {
  const on = (HostPlatform, name) => element('Source', `file:/${name}`, HostPlatform && { HostPlatform });
  const box = studio(
    t,
    entry({ Source: null }, on('Win64', 'windows'), on(undefined, 'any'), on('Linux', 'late')),
    entry({ Source: null, Version: 'r28' }, on('Mac', 'mac')),
  );
  assertFields(await box.ok('list'), { packages: [{ source: 'file:/any' }], diagnostics: [] });
  assert.deepEqual(await box.listed('source', '--host', 'Win64'), ['file:/windows']);
  assert.deepEqual(await box.listed('source', '--host', 'Mac'), ['file:/any', 'file:/mac']);
});

for (const [Source, printed] of [
  ['file:X:\\Sdks\\a.zip', 'file:X:/Sdks/a.zip'],
  ['X:\\Sdks\\a.zip', 'file:X:/Sdks/a.zip'],
  ['file:\\\\nas\\share\\a.zip', 'file://nas/share/a.zip'],
  ['FILE:/mnt/a.zip', 'file:/mnt/a.zip'],
  ['/mnt\\a.zip', 'file:/mnt/a.zip'],
  ['perforce:\\\\depot\\a.zip', 'perforce://depot/a.zip'],
  ['googledrive:/Sdks/a.zip', 'googledrive:/Sdks/a.zip'],
]) {
  test(`the location ${Source} prints as ${printed}`, async (t) => {
    assert.deepEqual(await studio(t, entry({ Source })).listed('source'), [printed]);
  });
}

test('a relative Source is relative to its own manifest', async (t) => {
  const box = studio(t, includes('$(Share)/team/More.xml'));
  box.write({ 'share/team/More.xml': manifest(entry({ Source: '..\\sdks\\a.zip' })) });
  assert.deepEqual(await box.listed('source'), [box.location('share/sdks/a.zip')]);
});

test('an unknown element warns with the nearest name and its line, and check still passes', async (t) => {
  const box = studio(t, entry(), entry({ Version: 'r28', Nmae: 'NDK' }));
  box.write({ 'share/sdk.zip': '' });
  const location = box.location('ue/Engine/Build/Turnkey/TurnkeyManifest.xml');
  const warning = assertSome((await box.ok('check')).diagnostics, { code: 'unknown-element', location, line: 3 });
  assert.equal(warning.severity, 'warning');
  assert.match(JSON.stringify(warning), /Nmae.*\bName\b/);
  assert.deepEqual(await box.listed('version'), ['r27c', 'r28']);
});

for (const [fault, text, line] of [
  ['mismatched tags', manifest('<FileSource>', '</Source>'), 3],
  ['a file that stops short', '<TurnkeyManifest><FileSource>', 1],
  ['another root element', '<html></html>', 1],
  ['an unknown Type', manifest(entry({ Type: 'Ful' })), 2],
  ['no Source', manifest(entry({ Source: null })), 2],
  ['an unknown prefix', manifest(entry({ Source: 'dropbox:/a.zip' })), 2],
]) {
  test(`${fault} is reported with file and line, fails check, and hides nothing else`, async (t) => {
    const box = studio(t, includes('$(Share)/Bad.xml', '$(Share)/Good.xml'));
    box.write({ 'share/Bad.xml': text, 'share/Good.xml': manifest(entry({ Version: 'r28' })) });
    assert.deepEqual(await box.listed('version'), ['r28']);

    const { exit, diagnostics } = await box.json('check');
    assertSome(diagnostics, { severity: 'error', location: box.location('share/Bad.xml'), line });
    assert.equal(exit, 1);
  });
}
