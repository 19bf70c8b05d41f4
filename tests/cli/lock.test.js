// `lock` and `sync`.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import {
  assertFields,
  assertSome,
  driveStudio,
  element,
  entry,
  exists,
  fileStudio,
  installEach,
  kit,
  ndk,
  ndkEntry,
  ndkStudio,
  ndkZip,
  payload,
  read,
  script,
  sha256,
  studio,
  under,
  webStudio,
  zipBytes,
} from '../support/index.js';

const LOCK = 'ue/turnkey.lock';
const pins = (box, file = LOCK) => JSON.parse(box.read(file)).packages;

test('lock pins what each host would install, through variables', async (t) => {
  const hosts = ['Linux', 'Mac', 'Win64'];
  const sources = hosts.map((host) => element('Source', `$(Share)/${host}.zip`, { HostPlatform: host }));
  const box = studio(t, entry({ Source: null }, ...sources));
  const zips = Object.fromEntries(hosts.map((host) => [host, ndkZip('r27c', { host })]));
  hosts.forEach((host) => box.write({ [`share/${host}.zip`]: zips[host] }));

  assertFields(await box.ok('lock'), { changed: true, path: box.path(LOCK) });
  const pin = (host) => ({ host, source: `$(Share)/${host}.zip`, sha256: sha256(zips[host]) });
  assert.deepEqual(
    pins(box).sort((a, b) => a.host.localeCompare(b.host)),
    hosts.map((host) => ({ platform: 'Android', type: 'Full', version: 'r27c', ...pin(host) })),
  );
  assert.equal(read((await box.ok('sync')).results[0].path, 'host'), 'Linux');
});

test('two machines write the same lock file, and a second lock changes nothing', async (t) => {
  const boxes = [ndkStudio(t, 'r27c', 'r28'), ndkStudio(t, 'r28', 'r27c')];
  for (const box of boxes) await box.ok('lock');
  assert.equal(boxes[0].read(LOCK), boxes[1].read(LOCK));
  assertFields(await boxes[0].ok('lock'), { changed: false });
  assert.equal(boxes[0].read(LOCK), boxes[1].read(LOCK));
});

test('a source inside the engine is found again on a machine with other paths', async (t) => {
  const [author, agent] = [0, 1].map(() => studio(t, entry({ Source: '$(ThisManifestDir)/sdk.zip' })));
  for (const box of [author, agent]) box.write({ 'ue/Engine/Build/Turnkey/sdk.zip': ndkZip('r27c') });
  await author.ok('lock');
  assert.ok(!author.read(LOCK).includes(author.root), author.read(LOCK));
  agent.write({ [LOCK]: author.read(LOCK) });
  fs.rmSync(author.path('ue'), { recursive: true });
  await agent.ok('sync');
  assertFields(await agent.verify('Android'), { status: 'valid' });
});

test('a secret stays out of the lock file, and still reaches the server', async (t) => {
  const { box, web, put } = await webStudio(t, entry({ Source: '$(Remote)/sdk.zip?key=$(Studio_Token)' }));
  box.env.Studio_Token = 'open-sesame';
  put({ 'sdk.zip': ndkZip('r27c') });
  await box.ok('lock');
  assertSome(pins(box), { source: '$(Remote)/sdk.zip?key=$(Studio_Token)' });
  await box.ok('clean', '--yes');
  web.reset();
  await box.ok('sync');
  assertSome(web.downloads('sdk.zip'), { query: { key: 'open-sesame' } });
});

test('a project keeps its own lock file, and locking one platform keeps the others', async (t) => {
  const { box, put } = fileStudio(t, ndkEntry('r27c'), kit('$(Remote)/kit.zip'));
  put({ 'r27c.zip': ndkZip('r27c'), 'kit.zip': payload(10).zip });
  box.write({ 'Game/Game.uproject': '{}' });
  box.options.push('--project', box.path('Game/Game.uproject'));
  await box.ok('lock', 'DevKit');
  await box.ok('lock', 'Android');
  assert.equal(exists(box.path(LOCK)), false);
  assertFields((await box.ok('sync')).results, [{ platform: 'Android' }, { platform: 'DevKit' }]);
  assertFields(await box.ok('sync'), { changed: false });
});

test('sync installs the pinned version over a newer one, and says whether it changed anything', async (t) => {
  const box = ndkStudio(t, 'r27c', 'r28');
  await box.ok('lock', 'Android', '--version', 'r27c');
  assertFields(await box.ok('sync', '--dry-run'), { changed: false, results: [{ outcome: 'planned' }] });
  assertFields(await box.ok('sync'), { changed: true, results: [{ version: 'r27c', outcome: 'installed' }] });
  const before = box.state();
  assertFields(await box.ok('sync'), { changed: false, results: [{ outcome: 'up-to-date' }] });
  assertFields(await box.ok('sync', '--dry-run'), { results: [{ outcome: 'up-to-date' }] });
  assert.deepEqual(box.state(), before);

  await installEach(box, 'r28');
  assertFields(await box.ok('sync', '--dry-run'), { results: [{ outcome: 'planned' }] });
  assertFields(await box.ok('sync'), { changed: true });
  assertFields(await box.verify('Android'), { installed: { version: 'r27c' } });
});

const SHAPES = {
  'sdk.zip': (mark) => ({ 'sdk.zip': ndkZip('r27c', { mark }) }),
  folder: (mark) => under('folder', { ...ndk(), mark }),
};

for (const [name, tree] of Object.entries(SHAPES)) {
  test(`sync refuses other bytes in ${name}, and replaces an install made from them`, async (t) => {
    const { box, put } = fileStudio(t, entry({ Source: `$(Remote)/${name}` }));
    put(tree('pinned'));
    await box.ok('lock');
    put(tree('others'));
    const before = box.state();
    const error = await box.fails('sync');
    assert.equal(error.code, 'hash-mismatch');
    assert.match(JSON.stringify(error), /turnkey\.lock/);
    assert.deepEqual(box.state(), before);

    const { path } = await box.install('Android');
    put(tree('pinned'));
    assertFields(await box.ok('sync'), { changed: true });
    assert.equal(read(path, 'mark'), 'pinned');
    assertFields(await box.ok('sync'), { changed: false });
  });

  test(`sync --offline installs ${name} from a warm cache, and says so when it is cold`, async (t) => {
    const { box, google, put } = await driveStudio(t, entry({ Source: `$(Remote)/${name}` }));
    put(tree('pinned'));
    await box.ok('lock');
    google.reset();
    assert.equal(read((await box.ok('sync', '--offline')).results[0].path, 'mark'), 'pinned');
    await box.ok('uninstall', 'Android', 'r27c');
    await box.ok('clean', '--yes');
    assertFields(await box.fails('sync', '--offline'), { code: 'offline' });
    assert.deepEqual(google.requests, []);
  });
}

test('sync runs the pinned installer with its arguments', async (t) => {
  const installer = element('Installer', 'put.sh', { Arguments: '$(TURNKEY_INSTALL_DIR)' });
  const { box, put } = fileStudio(t, kit('$(Remote)/kit.zip', {}, installer));
  put({ 'kit.zip': zipBytes({ 'put.sh': script('echo done >"$1/made"') }) });
  await box.ok('lock');
  assert.equal(read((await box.ok('sync')).results[0].path, 'made'), 'done\n');
});

test('a lock file that is absent, damaged, newer or for other hosts is a clear error', async (t) => {
  const box = ndkStudio(t, 'r27c');
  assertFields(await box.fails('sync'), { hint: /turnkey lock/ });
  await box.ok('lock');
  box.write({ [LOCK]: JSON.stringify({ format: 1, packages: pins(box).filter(({ host }) => host === 'Mac') }) });
  assertFields(await box.fails('sync'), { message: /Linux/ });
  for (const [text, code] of [
    ['<<<<<<< ours', 'damaged-file'],
    ['{"format": 99}', 'newer-format'],
  ]) {
    box.write({ [LOCK]: text });
    for (const command of ['sync', 'lock']) assertFields(await box.fails(command), { code });
    assert.equal(box.read(LOCK), text);
  }
});
