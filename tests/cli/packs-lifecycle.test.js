// `packs status`, `fetch` and `remove`, and the library's example.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { built } from '../../scripts/commands.js';
import {
  answer,
  assertFields,
  driveStudio,
  entry,
  exists,
  fileStudio,
  installedFiles,
  payload,
  perforceStudio,
  read,
  sandbox,
  sha256,
  until,
  webStudio,
  zipBytes,
} from '../support/index.js';

const FOLDER = 'home/.local/share/turnkey/packs/game';
const LIMITS = 'home/.config/turnkey/play-limits.json';
const [DONE, FAILED] = ['DOWNLOAD_COMPLETED', 'DOWNLOAD_FAILED'];

const offer = (Name, Source = `$(Remote)/${Name}.zip`, fields) =>
  entry({ Platform: null, Type: 'Misc', Project: 'Game', Version: '1.10', Name, Source, ...fields });

for (const [name, start] of Object.entries({ fileStudio, driveStudio, perforceStudio })) {
  test(`a zip and a folder are sized and fetched as packs, in a ${name}`, async (t) => {
    const { box, put } = await start(t, offer('Level2'), offer('Music', '$(Remote)/Music/'));
    const zip = zipBytes({ 'pakchunk2.pak': 'level' });
    put({ 'Level2.zip': zip, 'Music/pakchunk3.pak': 'music', 'Music/de/voice.bnk': 'hallo' });

    assertFields((await box.ok('packs', 'status')).packs, [
      { name: 'Level2', status: 'NOT_INSTALLED', size: zip.length, path: null },
      { name: 'Music', status: 'NOT_INSTALLED', size: 10 },
    ]);
    const { packs } = await box.ok('packs', 'fetch', '--all');
    assert.equal(read(packs[0].path, 'pakchunk2.pak'), 'level');
    assert.deepEqual(installedFiles(packs[1].path), ['de/voice.bnk', 'pakchunk3.pak']);
  });
}

test('packs are fetched one at a time, kept by version, and removed without their server or entry', async (t) => {
  const older = offer('Level2', '$(Remote)/old.zip', { Version: '1.9' });
  const other = offer('Level2', '$(Remote)/old.zip', { Project: 'Other' });
  const { box, put, web } = await webStudio(t, offer('Level2'), offer('Music'), older, other);
  const zip = (text) => zipBytes({ 'a.pak': text });
  put({ 'Level2.zip': zip('new'), 'Music.zip': zip('music'), 'old.zip': zip('old') });
  assertFields(await box.fails('packs', 'status'), { code: 'several-projects', found: 'Game, Other' });
  box.options.push('--project', 'Game');

  const fetched = await box.ok('packs', 'fetch', 'Level2');
  assertFields(fetched, { changed: true, version: '1.10', packs: [{ status: DONE, errorCode: 'NO_ERROR' }] });
  const [{ path }] = fetched.packs;
  assertFields(await box.ok('packs', 'fetch', 'Level2'), { changed: false, packs: [{ status: DONE, path }] });
  // Asking for a file's size takes one byte of it.
  const downloads = (name) => web.downloads(name).filter(({ sent }) => sent > 1).length;
  assert.deepEqual(['Level2.zip', 'Music.zip'].map(downloads), [1, 0]);
  const [old] = (await box.ok('packs', 'fetch', 'Level2', '--version', '1.9')).packs;
  assert.deepEqual([read(path, 'a.pak'), read(old.path, 'a.pak')], ['new', 'old']);

  assertFields(await box.fails('packs', 'fetch', 'Music', 'Typo'), { message: /UNAVAILABLE/, found: 'Level2, Music' });
  assertFields(await box.fails('packs', 'remove', '..'), { message: /INVALID_REQUEST/ });
  assertFields(await box.fails('packs', 'status', '--version', '2'), { code: 'no-packs', found: '1.10, 1.9' });

  web.reset();
  assertFields(await box.json('packs', 'fetch', '--all', '--offline'), {
    exit: 1,
    packs: [{ status: DONE }, { status: FAILED, errorCode: 'NETWORK_ERROR' }],
  });
  assertFields(await box.ok('packs', 'remove', 'Level2'), { changed: true, packs: [{ status: 'NOT_INSTALLED' }] });
  assert.deepEqual([exists(path), exists(old.path)], [false, true]);
  assertFields(await box.ok('packs', 'fetch', 'Level2', '--offline'), { packs: [{ status: DONE }] });
  assert.deepEqual(web.requests, []);

  box.manifest(offer('Tool', '$(Remote)/old.zip', { Project: null }));
  box.options.splice(-2);
  assertFields(await box.ok('packs', 'remove', '--all', '--version', '1.9'), { changed: true });
  assert.equal(exists(old.path), false);
});

test('a metered or failing network and full storage can be imitated', async (t) => {
  const { box, put } = fileStudio(t, offer('Large'), offer('Small'));
  put({ 'Large.zip': payload(2000).zip, 'Small.zip': payload(10).zip });
  box.write({ [LIMITS]: '{ "meteredBytes": 1000 }' });
  const fetch = (...args) => box.json('packs', 'fetch', '--all', '--imitate', ...args);
  const both = (errorCode) => ({ exit: 1, changed: false, packs: Array(2).fill({ status: FAILED, errorCode }) });

  assertFields(await fetch('failing'), both('NETWORK_ERROR'));
  assertFields(await fetch('metered,full'), both('INSUFFICIENT_STORAGE'));
  assertFields(await fetch('metered'), {
    exit: 1,
    error: { code: 'consent-needed', hint: /--yes/ },
    packs: [{ status: 'WAITING_FOR_WIFI', path: null }, { status: DONE }],
  });
  assertFields(await fetch('metered', '--yes'), { exit: 0, packs: [{ status: DONE }, { status: DONE }] });
});

test('a pack that fails leaves nothing, and stops no other', async (t) => {
  const { box, put, web } = await webStudio(t, ...['Changed', 'Gone', 'Good', 'Secret'].map((name) => offer(name)));
  const { zip } = payload(10);
  put({ 'Changed.zip': zip, 'Changed.zip.sha256': sha256(''), 'Good.zip': zip });
  web.inject('/Secret.zip', { status: 403, times: Infinity });

  assertFields((await box.json('packs', 'fetch', '--all')).packs, [
    { status: FAILED, errorCode: 'INTERNAL_ERROR', error: { code: /hash|checksum/ } },
    { status: FAILED, errorCode: 'UNAVAILABLE' },
    { status: DONE },
    { status: FAILED, errorCode: 'ACCESS_DENIED' },
  ]);
  assert.deepEqual(fs.readdirSync(box.path(FOLDER, '1.10')), ['.locks', 'Good']);
  const { status, stdout } = await box.run('packs', 'status');
  assert.equal(status, 1);
  assert.match(stdout, /^Game 1\.10\n[^]*Gone +INFO_FAILED .*UNAVAILABLE\nGood +DOWNLOAD_COMPLETED/);
});

test('after Ctrl-C or a kill a pack is absent, and the next fetch clears up and finishes', async (t) => {
  const { box, put, web } = await webStudio(t, offer('Level2'));
  const { zip, data } = payload();
  put({ 'Level2.zip': zip });
  const isDownload = ({ method, path }) => method === 'GET' && path === '/Level2.zip';

  for (const signal of ['SIGINT', 'SIGKILL']) {
    web.reset();
    web.inject(isDownload, { stallAfter: 70_000, times: Infinity });
    const fetch = box.spawn('--json', 'packs', 'fetch', 'Level2');
    await until(() => web.requests.some(({ sent }) => sent === 70_000));
    fetch.child.kill(signal);
    const ending = await fetch.done;
    if (signal === 'SIGINT') assertFields(answer(ending), { exit: 130, error: { code: 'cancelled' } });
    assert.equal(exists(box.path(FOLDER, '1.10/Level2')), false);
  }

  web.reset();
  const [{ path }] = (await box.ok('packs', 'fetch', 'Level2')).packs;
  assert.equal(sha256(fs.readFileSync(`${path}/data.bin`)), sha256(data));
  assert.deepEqual(fs.readdirSync(box.path(FOLDER, '1.10')), ['.locks', 'Level2']);

  box.write({ [`${path}/.turnkey/receipt.json`]: 'damaged' });
  assertFields(await box.ok('packs', 'status'), { packs: [{ status: DONE, path }] });
  assertFields(await box.ok('packs', 'remove', 'Level2'), { changed: true });
});

test('the sample studio has a build for its kits, and packs for the example to cycle through', async (t) => {
  const box = sandbox(t);
  await box.ok('demo', 'studio');
  box.options = ['--engine', 'studio'];
  const cycle = (name) => box.start(built('examples/cycle'), ['studio', 'SampleGame', name]).done;

  const [deployed, first] = await Promise.all([box.ok('deploy', 'SampleKit@SIM-1'), cycle('Level2')]);
  assertFields(deployed, { results: [{ version: '1.4.0', outcome: 'installed' }] });
  const [level, soundtrack] = (await box.ok('packs', 'status')).packs;
  assertFields([level, soundtrack], [{ status: DONE }, { status: 'NOT_INSTALLED' }]);
  assert.ok(level.path.startsWith(box.path('cwd/studio')), level.path);
  assertFields(first, { status: 0, stdout: /DOWNLOAD_COMPLETED/ });
  assertFields(await cycle('Level2'), { status: 0, stdout: `Level2 is at ${level.path}\n` });
  assertFields(await cycle('Typo'), { status: 1, stderr: /UNAVAILABLE/ });
});
