// Every later release must open the samples in tests/fixtures. In them, @ROOT@ stands for the machine's folder.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import {
  activeNdks,
  agent,
  assertFields,
  assertSome,
  built,
  ndk,
  ndkEntry,
  signedOutStudio,
  step,
  studio,
  under,
  workshop,
  zipBytes,
} from '../support/index.js';

const DATA = 'home/.local/share/turnkey';
const SDK = 'sdks/Android/r27c';

/** Copies format 1's samples: { where: which }. */
function place(box, samples) {
  for (const [file, name] of Object.entries(samples)) {
    const bytes = fs.readFileSync(new URL(`../fixtures/format-1/${name}`, import.meta.url));
    box.write({ [file]: name.endsWith('.zip') ? bytes : String(bytes).replaceAll('@ROOT@', box.root) });
  }
}

function withInstalledSdk(t) {
  const box = studio(t);
  box.write(under(SDK, ndk()));
  place(box, {
    [`${SDK}/.turnkey/receipt.json`]: 'receipt.json',
    [`${SDK}/.turnkey/files.jsonl`]: 'files.jsonl',
    [`${DATA}/library.json`]: 'library.json',
    'home/.bashrc': 'profile.sh',
  });
  return box;
}

test('a receipt, its list of files, the index and the profile block', async (t) => {
  const box = withInstalledSdk(t);
  assertFields((await box.ok('installed')).sdks, [{ version: 'r27c', path: box.path(SDK), size: 81, active: true }]);
  await box.ok('repair', '--check');
  await box.ok('uninstall', 'Android', 'r27c');
  assert.deepEqual(activeNdks(box), []);
});

test('a list of files from a newer release is refused', async (t) => {
  const box = withInstalledSdk(t);
  const list = `${SDK}/.turnkey/files.jsonl`;
  box.write({ [list]: box.read(list).replace('"format":1', '"format":99') });
  assertFields(await box.fails('uninstall', 'Android', 'r27c'), { code: 'newer-format' });
  assertFields(await box.verify('Android'), { status: 'valid' });
});

test('settings', async (t) => {
  const box = studio(t);
  place(box, { 'home/.config/turnkey/settings.json': 'settings.json' });
  assertFields(await box.ok('installed'), { cache: { limit: 5e9 } });
});

test("a BuildGraph node's record, here and in shared storage", async (t) => {
  const reader = step('Read', '<Log Files="#Compile" IncludeContents="true"/>', 'Requires="Compile"');
  const box = workshop(t, agent(step('Compile')) + agent(reader, 'Other'), { 'Out/game': 'here' });
  const key = 'compile-eba8dcd606bd';
  const [local, shared] = ['cwd/Engine/Saved/BuildGraph', 'storage'].map((folder) => `${folder}/${key}.node.json`);
  place(box, { [local]: 'compile.node.json', [shared]: 'compile.node.json' });
  fs.utimesSync(box.path('cwd/Out/game'), 1.7e9, 1.7e9);
  assertFields(await built(box, '-Target=Read', '-Resume'), { said: { Read: ['  @/Out/game', 'here'] } });

  fs.rmSync(box.path(local));
  box.write({ [`storage/${key}-1581ec134521c05b240e6d04.zip`]: zipBytes({ 'Out/game': 'sent' }) });
  const fromStorage = ['-SingleNode=Read', '-SharedStorageDir=../storage'];
  assertFields(await built(box, ...fromStorage), { said: { Read: ['  @/Out/game', 'sent'] } });

  box.write({ [shared]: box.read(shared).replace('"format": 1', '"format": 99') });
  assertFields(await box.fails(...fromStorage), { code: 'newer-format' });
});

test('a Google sign-in', async (t) => {
  const { box, google } = await signedOutStudio(t, ndkEntry('r27c', '$(Remote)'));
  place(box, { [`${DATA}/google-accounts.json`]: 'google-accounts.json' });
  await box.json('install', 'Android');
  assertSome(google.requests, { path: '/token', body: /refresh_token=1%2F%2Fsample/ });
});

for (const [what, samples, command] of [
  ['a lock file', { 'ue/turnkey.lock': 'turnkey.lock' }, ['sync']],
  ['the listings', { 'home/.cache/turnkey/listings.json': 'listings.json' }, ['install', 'Android']],
]) {
  test(`${what} and a download's record`, async (t) => {
    const { box } = await signedOutStudio(t, ndkEntry('r27c', '$(Remote)'));
    const slot = 'home/.cache/turnkey/downloads/984723698986da189344a609';
    place(box, { ...samples, [`${slot}/download.json`]: 'download.json', [`${slot}/data`]: 'r27c.zip' });
    assertFields(await box.ok(...command, '--offline'), { results: [{ version: 'r27c', outcome: 'installed' }] });
  });
}
