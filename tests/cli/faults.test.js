// Crowds, full disks, lost shares and damaged files: a clear answer, and nothing lost.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import {
  activeNdks,
  answer,
  assertFields,
  assertSome,
  entry,
  exists,
  holdDownload,
  installEach,
  leftovers,
  ndk,
  ndkEntry,
  ndkStudio,
  ndkZip,
  onReadOnlyDisk,
  onSmallDisk,
  sdkContent,
  tarBytes,
  webStudio,
  zipBytes,
} from '../support/index.js';

const BIG = { big: Buffer.alloc(600_000, 'x') };

test('eight processes download once, and those that wait say for whom', async (t) => {
  const { box, web, put } = await webStudio(t, ndkEntry('r27c', '$(Remote)'));
  const zip = ndkZip('r27c', BIG);
  put({ 'r27c.zip': zip });
  const download = holdDownload(web, 'r27c.zip');
  const first = box.spawn('--json', 'install', 'Android');
  await download.begun;
  const others = Array.from({ length: 7 }, () => box.spawn('install', 'Android'));
  const naming = new RegExp(`waiting for.*\\b${first.child.pid}\\b.*installing`, 'i');
  await Promise.all(others.map(({ printed }) => printed(naming)));
  download.release();

  assertFields(answer(await first.done), { exit: 0, results: [{ bytesDownloaded: zip.length }] });
  for (const { done } of others) assertFields(await done, { status: 0 });
  assert.equal(web.downloads('r27c.zip').filter(({ sent }) => sent > 1).length, 1);
  await box.ok('repair', '--check');
  assert.deepEqual(leftovers(box), []);
});

test('installs, switches and cleaning at once leave every SDK whole', async (t) => {
  const box = ndkStudio(t, 'r27c', 'r28', 'r29');
  await installEach(box, 'r27c', 'r28');
  const commands = ['use Android r27c', 'use Android r28', 'install Android --force', 'clean --cache --yes'];
  await Promise.all([...commands, ...commands].map((command) => box.ok(...command.split(' '))));
  assert.equal((await box.ok('repair', '--check')).results.length, 3);
  assert.equal(activeNdks(box).length, 1);
});

/** A machine with r27c active, on whose web server the file `name` is r28. */
async function upgrading(t, name, bytes) {
  const { box, web, put } = await webStudio(
    t,
    ndkEntry('r27c'),
    entry({ Version: 'r28', Source: `$(Remote)/${name}` }),
  );
  box.write({ 'share/r27c.zip': ndkZip('r27c') });
  put({ [name]: bytes });
  const [path] = await installEach(box, 'r27c');
  const whole = sdkContent(path);
  const assertNothingLost = () => {
    assert.deepEqual([activeNdks(box), sdkContent(path), leftovers(box)], [[path], whole, []]);
    assert.equal(exists(path, '../r28'), false);
  };
  return { box, web, path, assertNothingLost };
}

const UPGRADE = ['install', 'Android', '--version', 'r28'];

test('a download that cannot fit is refused before it starts', async (t) => {
  const { box, web, assertNothingLost } = await upgrading(t, 'r28.zip', ndkZip('r28', BIG));
  const result = await onSmallDisk(box, 'home/.cache', 256, ...UPGRADE);
  assertFields(result, { exit: 1, error: { code: 'disk-full', found: /free/, needed: /\d/ } });
  assert.ok(web.downloads('r28.zip').every(({ sent }) => sent === 1));
  assertNothingLost();
});

test('a download of unknown size that fills the disk fails cleanly', async (t) => {
  const { box, web, assertNothingLost } = await upgrading(t, 'r28.zip', ndkZip('r28', BIG));
  Object.assign(web, { chunked: true, ranges: false });
  assertFields(await onSmallDisk(box, 'home/.cache', 256, ...UPGRADE), { exit: 1, error: { code: 'disk-full' } });
  assertNothingLost();
});

for (const [name, bytes, error] of [
  ['r28.zip', ndkZip('r28', BIG), { code: 'disk-full', found: /free/, needed: /\d/ }],
  ['r28.tar.gz', await tarBytes({ ...ndk('r28'), ...BIG }), { code: 'disk-full' }],
]) {
  test(`${name} does not fit where SDKs go: nothing is left there, and the download is kept`, async (t) => {
    const { box, assertNothingLost } = await upgrading(t, name, bytes);
    box.env.User_QuickSwitchSdkLocation = box.path('small');
    assertFields(await onSmallDisk(box, 'small', 256, ...UPGRADE), { exit: 1, error, left: [] });
    assertNothingLost();
    assertFields(await box.ok(...UPGRADE), { results: [{ outcome: 'installed', bytesDownloaded: 0 }] });
  });
}

test('a read-only share serves as a source, and is named when it is the destination', async (t) => {
  const box = ndkStudio(t, 'r27c', 'r28');
  const { results } = await onReadOnlyDisk(box, 'share', 'install', 'Android', '--version', 'r27c');
  assertFields(results, [{ outcome: 'installed' }]);
  box.env.User_QuickSwitchSdkLocation = box.path('share/sdks');
  const result = await onReadOnlyDisk(box, 'share', ...UPGRADE);
  assertFields(result, { exit: 1, error: { message: /share\/sdks.*read-only/i, hint: /\w/ } });
  assert.deepEqual(activeNdks(box), [results[0].path]);
});

test('a share that has vanished is named by install, sync and repair', async (t) => {
  const box = ndkStudio(t, 'r27c', 'r28');
  await box.ok('lock');
  const [path] = await installEach(box, 'r27c');
  fs.rmSync(`${path}/toolchains`, { recursive: true });
  fs.rmSync(box.path('share'), { recursive: true });
  const before = box.state();
  for (const command of [UPGRADE, ['sync'], ['repair']]) {
    assertFields(await box.fails(...command), { code: 'not-found', message: /share\/r2/ });
    assert.deepEqual(box.state(), before);
  }
});

/** A zip whose first entry declares 10 of its bytes. */
function understated() {
  const zip = zipBytes({ ...BIG, ...ndk('r28') });
  zip.writeUInt32LE(10, 22);
  zip.writeUInt32LE(10, zip.indexOf('PK\x01\x02') + 24);
  return zip;
}

const half = (bytes) => bytes.subarray(0, bytes.length >> 1);

for (const [what, name, bytes, message] of [
  ['a truncated zip', 'r28.zip', half(ndkZip('r28', BIG)), /cut short/],
  ['a truncated tar', 'r28.tar.gz', half(await tarBytes({ ...ndk('r28'), ...BIG })), /cut short/],
  ['a zip that unpacks to more than it declares', 'r28.zip', understated(), /more than the 10 bytes/],
]) {
  test(`${what} is refused`, async (t) => {
    const { box, assertNothingLost } = await upgrading(t, name, bytes);
    assertFields(await box.fails(...UPGRADE), { code: 'damaged-archive', message });
    assertNothingLost();
  });
}

for (const file of ['receipt.json', 'files.jsonl']) {
  test(`a damaged ${file} is named, costs no file, and is cured as the hint says`, async (t) => {
    const box = ndkStudio(t, 'r27c');
    const [path] = await installEach(box, 'r27c');
    fs.truncateSync(`${path}/.turnkey/${file}`, 40);
    const before = box.state();

    for (const command of [['repair', '--check'], ['repair'], ['uninstall', 'Android', 'r27c']]) {
      const { exit, error, diagnostics } = await box.json(...command);
      assert.equal(exit, 1);
      assertSome([error, ...diagnostics], { code: 'damaged-file', message: new RegExp(file), hint: /--force/ });
    }
    await box.ok('clean', '--yes');
    assertFields(await box.verify('Android'), { status: 'valid' });
    assert.deepEqual(box.state(), before);
    await box.install('Android', '--force');
    await box.ok('repair', '--check');
  });
}

for (const file of ['home/.config/turnkey/settings.json', 'home/.local/share/turnkey/library.json']) {
  test(`a damaged ${file.split('/').pop()} is named and left as it is`, async (t) => {
    const box = ndkStudio(t, 'r27c', 'r28');
    const [path] = await installEach(box, 'r27c');
    box.write({ [file]: '{"format": 1, "vari' });
    const command = file.includes('settings') ? ['settings', 'set', 'A', 'b'] : UPGRADE;
    assertFields(await box.fails(...command), { code: 'damaged-file', message: new RegExp(file) });
    assert.equal(box.read(file), '{"format": 1, "vari');
    fs.rmSync(box.path(file));
    assertFields(await box.ok('installed'), { sdks: [{ path, active: true }] });
  });
}
