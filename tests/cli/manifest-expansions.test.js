import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertFields,
  assertSome,
  autoSdk,
  CLANG,
  complaints,
  element,
  entry,
  expansion,
  studio,
  symlink,
  under,
} from '../support/index.js';

const onShare = (names) => Object.fromEntries(names.map((name) => [`share/${name}`, '']));

test('several list expansions give every combination', async (t) => {
  const box = studio(
    t,
    entry({
      Platform: 'listexpansion:P= Android , IOS',
      Version: 'ListExpansion:V=1,2',
      Type: 'Flash',
      AllowedFlashDeviceTypes: 'listexpansion:D=a,b',
      Source: 'file:/$(P)$(V)$(D)',
    }),
  );
  const expected = ['Android1a', 'Android1b', 'Android2a', 'Android2b', 'IOS1a', 'IOS1b', 'IOS2a', 'IOS2b'];
  assert.deepEqual(
    await box.listed('source'),
    expected.map((name) => `file:/${name}`),
  );
  assertSome(await box.packages(), { platforms: ['IOS'], version: '2', source: 'file:/IOS2a' });
});

test('Project can be a list expansion', async (t) => {
  const build = { Type: 'Build', Project: 'listexpansion:G=Moss,Fern', Name: '$(G)', Source: 'file:/$(G).zip' };
  assert.deepEqual(await studio(t, entry(build)).listed('name'), ['Fern', 'Moss']);
});

for (const [rule, pattern, files, versions] of [
  ['captures part of a name', 'ndk-$[Ver].zip', ['ndk-r27.zip', 'ndk-r28.zip', 'readme.txt'], ['r27', 'r28']],
  ['captures a folder', '$[Ver]/ndk.zip', ['r27/ndk.zip', 'r28/other.zip'], ['r27']],
  ['captures at least one character', 'ndk-$[Ver].zip', ['ndk-.zip', 'ndk-r.zip'], ['r']],
  ['stays in one component', 'ndk-$[Ver].zip', ['ndk-r27/x.zip', 'ndk-r28.zip'], ['r28']],
  ['takes the shortest fit', 'ndk-$[Ver]-$[Host].zip', ['ndk-r27-linux-x64.zip'], ['r27']],
  ['needs a repeat to agree', '$[Ver]/ndk-$[Ver].zip', ['r27/ndk-r27.zip', 'r28/ndk-r29.zip'], ['r27']],
  ['needs a repeat in one name to agree', '$[Ver]-$[Ver].zip', ['a-b-a-b.zip', 'a-c.zip'], ['a-b']],
  ['ignores case and keeps it', 'ndk-$[Ver].zip', ['NDK-R27c.ZIP'], ['R27c']],
  ['ignores case in fixed folders', 'android/$[Ver]/ndk.zip', ['Android/r27/NDK.zip'], ['r27']],
  ['prefers the exact spelling', 'android/$[Ver].zip', ['Android/r27.zip', 'android/r28.zip'], ['r28']],
  ['reads + ( [ . literally', 'c++(x)[1].$[Ver]', ['c++(x)[1].r27', 'c++(x)[1]-r28', 'ccx1.r29'], ['r27']],
  ['skips hidden files and hashes', '$[Ver]', ['r27', '.DS_Store', 'r27.sha256'], ['r27']],
  ['never expands captured text', '$[Ver].zip', ['$(HOME).zip'], ['$(HOME)']],
  ['matches spaces and accents', 'ndk $[Ver].zip', ['ndk r27 été.zip'], ['r27 été']],
]) {
  test(`a file expansion ${rule}`, async (t) => {
    const box = studio(t, expansion(pattern));
    box.write(onShare(files));
    assert.deepEqual(await box.listed('version'), versions);
  });
}

test('captured text is not expanded by way of $(Version) either', async (t) => {
  const box = studio(t, expansion('$[Ver].zip', { Name: '$(Version)' }));
  box.write(onShare(['$(HOME).zip']));
  assertFields(await box.packages(), [{ name: '$(HOME)', source: box.location('share/$(HOME).zip') }]);
});

test('$(Expansion) is the whole match, and a plain * stays in the location', async (t) => {
  const box = studio(t, expansion('$[Ver].zip', { Name: '$(Expansion)' }), expansion('$[Ver]/part*.bin'));
  box.write(onShare(['r27.zip', 'r28/part1.bin', 'r28/part2.bin']));
  const packages = await box.packages();
  assert.equal(packages.length, 2);
  assertSome(packages, { version: 'r27', name: box.location('share/r27.zip') });
  assertSome(packages, { version: 'r28', source: box.location('share/r28/part*.bin') });
});

test('CopyOverride names what is fetched, and matches that agree on it are one package', async (t) => {
  const folder = '$(Share)/Host$(HOST_PLATFORM_NAME)/$(Plat)';
  const source = element('Source', `fileexpansion:${folder}/$[Ver]/Setup.*`, { CopyOverride: `${folder}/$(Version)/` });
  const fields = { Platform: 'listexpansion:Plat=$(AutoSDKPlatforms)', Type: 'AutoSdk', Version: '$(Ver)' };
  const box = studio(t, entry({ ...fields, Source: null }, source));
  box.write({
    ...under('share/HostLinux/Android/-28', autoSdk()),
    ...under(`share/HostLinux/Linux_x64/${CLANG}`, autoSdk()),
  });
  const result = await box.ok('list');
  assert.deepEqual(complaints(result), []);
  assert.equal(result.packages.length, 2);
  assertSome(result.packages, { platforms: ['Android'], source: `${box.location('share/HostLinux/Android/-28')}/` });
  assertSome(result.packages, { platforms: ['Linux', 'LinuxArm64'], version: CLANG, valid: true });
});

test("asking about one platform does not touch another's folders", async (t) => {
  // A link to itself cannot be listed by anyone, root included, so any attempt shows as a diagnostic.
  const box = studio(t, expansion('$(P)/$[Ver].zip', { Platform: 'listexpansion:P=Android,Mac' }));
  box.write({ 'share/Android/r28.zip': '', 'share/Mac': symlink('Mac') });
  assertFields(await box.ok('list', 'Android'), { packages: [{ version: 'r28' }], diagnostics: [] });

  const all = await box.json('list');
  assertFields(all.packages, [{ version: 'r28' }]);
  assertSome(complaints(all), { message: /share\/Mac/, line: 2 });
});
