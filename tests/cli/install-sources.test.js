import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertFields,
  element,
  entry,
  executable,
  sha256,
  snapshot,
  studio,
  symlink,
  under,
  zipBytes,
} from '../support/index.js';

const kit = (Source, ...more) => entry({ Platform: 'DevKit', Version: '1.0', Source }, ...more);
const files = (path) =>
  Object.keys(snapshot(path))
    .filter((name) => !name.startsWith('.turnkey/'))
    .sort();
const hashed = (Sha256) => kit(null, element('Source', '$(Share)/sdk.zip', { Sha256 }));

const KIT = { 'a.txt': 'a', 'x/lib/b.so': executable('b'), 'y/lib/c.so': 'c', 'y/lib/d.txt': 'd' };
const WHOLE = Object.keys(KIT);
const ZIP = zipBytes(KIT);

for (const [source, expected] of [
  ['kit/', WHOLE],
  ['kit\\', WHOLE],
  ['kit/*', WHOLE],
  ['kit/...', WHOLE],
  ['kit/*/lib/*.so', ['x/lib/b.so', 'y/lib/c.so']],
  ['kit/y/lib/*.so', ['c.so']],
  ['kit/a.txt', ['a.txt']],
]) {
  test(`the source ${source} fetches ${expected.join(', ')}`, async (t) => {
    const box = studio(t, kit(`$(Share)/${source}`));
    box.write(under('share/kit', KIT));
    const before = snapshot(box.path('share'));
    assert.deepEqual(files((await box.install('DevKit')).path), expected);
    assert.deepEqual(snapshot(box.path('share')), before);
  });
}

test('a folder keeps its modes, links and hidden files', async (t) => {
  const box = studio(t, kit('$(Share)/kit/'));
  box.write(under('share/kit', { ...KIT, '.config': '', latest: symlink('x/lib') }));
  const { path } = await box.install('DevKit');
  assertFields(snapshot(path), snapshot(box.path('share/kit')));
});

test('a source that is not there is named', async (t) => {
  assert.match((await studio(t, kit('$(Share)/gone.zip')).fails('install', 'DevKit')).message, /gone\.zip/);
});

test('an smb share that is not mounted is explained', async (t) => {
  const error = await studio(t, kit('file:smb://127.0.0.1/sdks/a.zip')).fails('install', 'DevKit');
  assert.match(JSON.stringify(error), /mount/);
});

for (const [fault, first] of [
  ['is missing', {}],
  ['is damaged', { 'share/first.zip': ZIP.subarray(0, 100) }],
]) {
  test(`a mirror is one package, and is used when the first location ${fault}`, async (t) => {
    const box = studio(t, kit('$(Share)/first.zip'), kit('$(Share)/second.zip'));
    box.write({ ...first, 'share/second.zip': ZIP });
    assert.deepEqual(await box.listed('source'), [box.location('share/first.zip')]);
    assert.deepEqual(files((await box.install('DevKit')).path), WHOLE);
  });
}

for (const [form, offer, beside] of [
  ['a Sha256 attribute', (hash) => hashed(hash.toUpperCase())],
  ['a .sha256 file from sha256sum', () => kit('$(Share)/sdk.zip'), (hash) => `${hash}  sdk.zip\n`],
  [
    'a .sha256 file from PowerShell',
    () => kit('$(Share)/sdk.zip'),
    (hash) => Buffer.from(`\ufeff${hash}\r\n`, 'utf16le'),
  ],
]) {
  test(`${form} stops a wrong file and lets the right one through`, async (t) => {
    const box = studio(t, offer(sha256(ZIP)));
    box.write({
      'share/sdk.zip': zipBytes({ other: '' }),
      ...(beside && { 'share/sdk.zip.sha256': beside(sha256(ZIP)) }),
    });
    const before = box.state();
    assert.match(JSON.stringify(await box.fails('install', 'DevKit')), new RegExp(sha256(ZIP), 'i'));
    assert.deepEqual(box.state(), before);

    box.write({ 'share/sdk.zip': ZIP });
    assert.deepEqual(files((await box.install('DevKit')).path), WHOLE);
  });
}

test('a hash that cannot be read is never ignored', async (t) => {
  const box = studio(t, hashed('abc'));
  box.write({ 'share/sdk.zip': ZIP });
  await box.fails('install', 'DevKit');
  box.manifest(kit('$(Share)/sdk.zip'));
  box.write({ 'share/sdk.zip.sha256': 'to do' });
  assert.match((await box.fails('install', 'DevKit')).message, /sha256/i);
});
