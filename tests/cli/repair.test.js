import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { test } from 'node:test';
import {
  assertFields,
  entry,
  kit,
  leftovers,
  ndk,
  ndkEntry,
  ndkZip,
  pack,
  read,
  script,
  sdkContent,
  studio,
  symlink,
  under,
  webStudio,
  zipBytes,
} from '../support/index.js';

const TREE = { ...ndk(), 'lib/a.txt': 'aaaa', 'lib/b.txt': 'bbbb', latest: symlink('lib') };

const SOURCES = {
  'sdk.zip': (box) => pack(box, 'share/sdk.zip', under('ndk', TREE)),
  'sdk.tar.gz': (box) => pack(box, 'share/sdk.tar.gz', under('ndk', TREE)),
  folder: (box) => box.write(under('share/folder', TREE)),
  'installer.zip': (box) =>
    pack(box, 'share/installer.zip', {
      'Install.sh': script('cp -a payload/. "$TURNKEY_INSTALL_DIR"'),
      ...under('payload', TREE),
    }),
};

async function installedFrom(t, name) {
  const box = studio(t, entry({ Source: `$(Share)/${name}` }));
  await SOURCES[name](box);
  return { box, path: (await box.install('Android')).path };
}

/** Changes a file's content, but neither its size nor its time. */
function tamper(file) {
  const { size, atime, mtime } = fs.statSync(file);
  fs.writeFileSync(file, 'x'.repeat(size));
  fs.utimesSync(file, atime, mtime);
}

for (const name of Object.keys(SOURCES)) {
  test(`damage is found by content and restored from ${name}`, async (t) => {
    const { box, path } = await installedFrom(t, name);
    const whole = sdkContent(path);
    assertFields(await box.ok('repair', '--check'), { results: [{ outcome: 'intact' }] });
    tamper(`${path}/lib/a.txt`);
    fs.rmSync(`${path}/source.properties`);
    fs.rmSync(`${path}/latest`);
    fs.chmodSync(`${path}/toolchains/llvm/bin/clang`, 0o644);
    const damaged = box.state();

    const check = await box.json('repair', '--check');
    assertFields(check, { exit: 1, changed: false, results: [{ outcome: 'damaged' }] });
    assert.deepEqual(Object.fromEntries(check.results[0].differences.map(({ path, fault }) => [path, fault])), {
      'lib/a.txt': 'changed',
      'source.properties': 'missing',
      latest: 'missing',
      'toolchains/llvm/bin/clang': 'not-executable',
    });
    assert.deepEqual(box.state(), damaged);

    assertFields(await box.ok('repair'), { changed: true, results: [{ outcome: 'repaired' }] });
    assert.deepEqual(sdkContent(path), whole);
    assertFields(await box.ok('repair'), { changed: false, results: [{ outcome: 'intact' }] });
    assert.deepEqual(leftovers(box), []);
  });

  test(`repair refuses ${name} once it holds other bytes`, async (t) => {
    const { box, path } = await installedFrom(t, name);
    tamper(`${path}/lib/a.txt`);
    const before = box.state();
    const other = { ...ndk(), 'lib/a.txt': 'AAAA' };
    if (name === 'folder') box.write({ 'share/folder/lib/a.txt': 'AAAA' });
    else await pack(box, `share/${name}`, under('ndk', other));
    assertFields(await box.fails('repair'), { code: /^(source-changed|hash-mismatch)$/ });
    assert.deepEqual(box.state(), before);
  });
}

test('repair leaves added files alone, and needs no manifest entry', async (t) => {
  const { box, path } = await installedFrom(t, 'sdk.zip');
  box.write({ [`${path}/lib/mine.txt`]: 'mine' });
  tamper(`${path}/lib/a.txt`);
  box.manifest();
  await box.ok('repair', 'Android', 'r27c');
  assert.deepEqual([read(path, 'lib/a.txt'), read(path, 'lib/mine.txt')], ['aaaa', 'mine']);
});

test('having nothing to check is not a pass', async (t) => {
  assertFields(await studio(t).fails('repair', '--check'), { code: 'nothing-checked' });
});

test('ten small files of a remote zip cost under 5% of its bytes', async (t) => {
  const { box, web, put } = await webStudio(t, kit('$(Remote)/kit.zip'));
  const file = (_, index) => [`kit/file-${index}`, randomBytes(index % 10 ? 60_000 : 2000)];
  const zip = zipBytes(Object.fromEntries(Array.from({ length: 100 }, file)));
  put({ 'kit.zip': zip });
  const { path } = await box.install('DevKit');
  const whole = sdkContent(path);
  await box.ok('clean', '--yes');
  for (let index = 0; index < 100; index += 10) tamper(`${path}/file-${index}`);
  web.reset();

  await box.ok('repair');
  assert.deepEqual(sdkContent(path), whole);
  const sent = web.requests.reduce((sum, request) => sum + request.sent, 0);
  assert.ok(sent >= 20_000 && sent < zip.length / 20, `${sent} of ${zip.length} bytes`);
});

test('a server without ranges sends the whole zip, and a warm cache needs no server', async (t) => {
  const { box, web, put } = await webStudio(t, ndkEntry('r27c', '$(Remote)'));
  web.ranges = false;
  put({ 'r27c.zip': ndkZip('r27c') });
  const { path } = await box.install('Android');
  const whole = sdkContent(path);
  await box.ok('clean', '--yes');
  for (const options of [[], ['--offline']]) {
    web.reset();
    tamper(`${path}/source.properties`);
    await box.ok('repair', ...options);
    assert.deepEqual(sdkContent(path), whole);
  }
  assert.deepEqual(web.requests, []);
});
