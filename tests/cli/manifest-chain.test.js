import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertSome,
  complaints,
  element,
  entry,
  includes,
  manifest,
  sandbox,
  setting,
  studio,
} from '../support/index.js';

const TURNKEY = 'ue/Engine/Build/Turnkey';
const EPIC_USER_SETTINGS = 'home/.local/share/Unreal Engine/UnrealTurnkey/UserSettingsManifest.xml';
const offering = (Version, ...more) => manifest(entry({ Version }), ...more);

test("studio settings are read before the engine's manifest, and --manifest after it", async (t) => {
  const box = studio(t, setting('B', 'engine'), entry({ Name: '$(A) $(B)' }));
  const settings = ['A', 'B', 'C'].map((name) => setting(name, 'studio'));
  box.write({
    [`${TURNKEY}/TurnkeyStudioSettings.xml`]: element('TurnkeyStudioSettings', settings.join('')),
    'extra.xml': manifest(setting('C', 'extra'), entry({ Version: 'r28', Name: '$(A) $(B) $(C)' })),
  });
  const names = await box.listed('name', '--manifest', box.path('extra.xml'));
  assert.deepEqual(names, ['studio engine', 'studio engine extra']);
});

test("Epic's user settings beat a manifest's, ours beat both, and Epic's file is never written", async (t) => {
  const box = studio(t, setting('User_Team', 'manifest'), entry({ Name: '$(User_Team)' }));
  const epic = manifest(element('SavedSettings', setting('User_Team', 'epic')));
  box.write({ [EPIC_USER_SETTINGS]: epic });
  assert.deepEqual(await box.listed('name'), ['epic']);

  await box.ok('settings', 'set', 'User_Team', 'ours');
  assert.deepEqual(await box.listed('name'), ['ours']);
  await box.ok('settings', 'unset', 'User_Team');
  assert.deepEqual(await box.listed('name'), ['epic']);
  assert.equal(box.read(EPIC_USER_SETTINGS), epic);
});

test('a file gives its settings, then its entries, then its includes depth first, in any written order', async (t) => {
  const seen = (Version) => entry({ Version, Name: `${Version} $(Last)` });
  const box = studio(t, includes('a.xml', 'b.xml'), seen('r1'), setting('Last', 'root'));
  box.write({
    [`${TURNKEY}/a.xml`]: manifest(includes('deep.xml'), seen('r2'), setting('Last', 'a')),
    [`${TURNKEY}/deep.xml`]: manifest(setting('Last', 'deep')),
    [`${TURNKEY}/b.xml`]: manifest(seen('r3')),
  });
  assert.deepEqual(await box.listed('name'), ['r1 root', 'r2 a', 'r3 deep']);
});

test('--manifest repeats, is relative to the working directory, and needs no engine', async (t) => {
  const box = sandbox(t);
  box.write({ 'cwd/a.xml': offering('r9d'), 'b/TurnkeyManifest.xml': offering('r99') });
  const packages = await box.packages('--manifest', 'a.xml', '--manifest', box.location('b'));
  assertSome(packages, { version: 'r9d', valid: true, manifest: box.location('cwd/a.xml') });
  assertSome(packages, { version: 'r99', valid: true, manifest: box.location('b/TurnkeyManifest.xml') });
});

for (const [form, location, file] of [
  ['a relative path', 'sub/More.xml', `${TURNKEY}/sub/More.xml`],
  ['backslashes', '..\\sub\\More.xml', 'ue/Engine/Build/sub/More.xml'],
  ['ThisManifestDir', '$(ThisManifestDir)/More.xml', `${TURNKEY}/More.xml`],
  ['a folder', '$(Share)/team', 'share/team/TurnkeyManifest.xml'],
  ['a folder with a final slash', '$(Share)/team/', 'share/team/TurnkeyManifest.xml'],
  ['a wildcard folder', 'file:$(EngineDir)/Platforms/*/More.xml', 'ue/Engine/Platforms/Kit/More.xml'],
  ['a wildcard name', '$(Share)/*.xml', 'share/More.xml'],
]) {
  test(`an include can use ${form}`, async (t) => {
    const box = studio(t, includes(location));
    box.write({ [file]: offering('r28') });
    assert.deepEqual(await box.listed('manifest'), [box.location(file)]);
  });
}

test('a missing include or an unset variable is silent, and a note in check', async (t) => {
  const box = studio(t, includes('Gone.xml', '$(UE_STUDIO_TURNKEY_LOCATION)', '$(Share)/*/Gone.xml'), entry());
  box.write({ 'share/sdk.zip': '' });
  assert.equal((await box.run('list')).stderr, '');
  assert.deepEqual(complaints(await box.ok('list')), []);

  const { diagnostics } = await box.ok('check');
  assertSome(diagnostics, { severity: 'note', message: /Gone\.xml/, line: 2 });
  assertSome(diagnostics, { severity: 'note', message: /UE_STUDIO_TURNKEY_LOCATION/, line: 2 });
});

test('a --manifest that leads nowhere is reported', async (t) => {
  const result = await studio(t, entry()).json('list', '--manifest', 'Typo.xml');
  assertSome(complaints(result), { message: /Typo\.xml/ });
  assert.equal(result.packages.length, 1);
});

test('UE_STUDIO_TURNKEY_LOCATION is followed, and reported if it leads nowhere', async (t) => {
  const box = studio(t, includes('$(UE_STUDIO_TURNKEY_LOCATION)'));
  box.env.UE_STUDIO_TURNKEY_LOCATION = box.location('share/Studio.xml');
  assertSome(complaints(await box.json('list')), { message: /Studio\.xml/ });

  box.write({ 'share/Studio.xml': offering('r28') });
  assert.deepEqual(await box.listed('version'), ['r28']);
});

test('a manifest reached twice, or through a cycle, is read once', async (t) => {
  const box = studio(t, includes('a.xml', 'b.xml', './sub/../a.xml'), entry({ Name: 'root' }));
  box.write({
    [`${TURNKEY}/sub/`]: '',
    [`${TURNKEY}/a.xml`]: manifest(setting('Last', 'a'), includes('a.xml', 'TurnkeyManifest.xml')),
    [`${TURNKEY}/b.xml`]: manifest(setting('Last', 'b'), includes('a.xml')),
    'last.xml': manifest(entry({ Version: 'r28', Name: '$(Last)' })),
  });
  const result = await box.ok('list', '--manifest', box.path('last.xml'));
  assert.deepEqual(result.packages.map(({ name }) => name).sort(), ['b', 'root']);
  assert.deepEqual(complaints(result), []);
});

test('check prints the chain as a tree', async (t) => {
  const box = studio(t, includes('Child.xml'));
  box.write({ [`${TURNKEY}/Child.xml`]: manifest(includes('Leaf.xml')), [`${TURNKEY}/Leaf.xml`]: manifest() });
  const { status, stdout } = await box.run('check');
  const indent = (name) =>
    stdout
      .split('\n')
      .find((line) => line.includes(name))
      .search(/\w/);
  assert.equal(status, 0);
  assert.ok(indent('TurnkeyManifest.xml') < indent('Child.xml') && indent('Child.xml') < indent('Leaf.xml'), stdout);
});
