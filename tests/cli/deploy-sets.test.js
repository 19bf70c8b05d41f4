// `deploy` of an .apks set, with the real adb and loopback devices.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { apk, apkSet, GAME, startAndroid } from '../doubles/index.js';
import { androidStudio, assertFields, entry, webStudio, zipBytes } from '../support/index.js';

const FILES = `/sdcard/Android/data/${GAME}/files`;
const TESTING = `${FILES}/local_testing`;
const BASE = ['armeabi_v7a', 'arm64_v8a', 'mdpi', 'xhdpi', 'xxhdpi', 'de', 'fr'];
const PACKS = [
  { name: 'Intro', mode: 'install-time', textures: ['astc', 'etc2'] },
  { name: 'Music', mode: 'fast-follow' },
  { name: 'Level2', mode: 'on-demand', textures: ['astc', 'other_tcf'] },
];

test('each device gets the splits that match it, and the deferred packs for local testing', async (t) => {
  const { zip, splits } = apkSet({ variants: { 26: BASE, 31: BASE }, packs: PACKS });
  const { box, put, web } = await webStudio(t, entry({ Type: 'Build', Version: '1', Source: '$(Remote)/Game.apks' }));
  put({ 'Game.apks': zip });
  const android = await startAndroid(t, box);
  const phone = await android.connect({ locale: 'de-AT' });
  const old = await android.connect({ sdk: '30', abis: ['armeabi-v7a'], density: 340, glExtensions: [] });
  const [ancient, emulator] = [await android.connect({ sdk: '25' }), await android.connect({ abis: ['x86_64'] })];
  Object.assign(old, { guardsAppFolders: true, listsProperties: false });
  for (const { storage } of [phone, old]) {
    storage.put(`${TESTING}/Removed-master.apk`, 'stale');
    storage.put(`${FILES}/save.dat`, 'progress');
  }

  const { results } = await box.json('deploy', '--all');
  const resultOf = ({ id }) => results.find(({ device }) => device === id);
  assertFields([phone, old, ancient, emulator].map(resultOf), [
    { outcome: 'installed' },
    { outcome: 'installed' },
    { error: { code: 'build-does-not-fit', found: 'API level 25', needed: '26 or later' } },
    { error: { code: 'build-does-not-fit', found: 'x86_64', needed: 'arm64-v8a or armeabi-v7a' } },
  ]);
  // Asking for a file's size takes one byte of it.
  assert.equal(web.downloads('Game.apks').filter(({ sent }) => sent > 1).length, 1);

  const base = (...suffixes) => suffixes.map((suffix) => `base-${suffix}`);
  const intro = (texture) => ['Intro-master', `Intro-${texture}`];
  assert.deepEqual(phone.app, splits(...base('master_2', 'arm64_v8a_2', 'xxhdpi_2', 'de_2'), ...intro('astc')));
  assert.deepEqual(phone.storage.below(TESTING), splits('Music-master', 'Level2-master', 'Level2-astc'));
  assert.deepEqual(old.app, splits(...base('master', 'armeabi_v7a', 'xhdpi'), ...intro('etc2')));
  assert.deepEqual(old.storage.below(TESTING), splits('Music-master', 'Level2-master', 'Level2-other_tcf'));
  for (const { storage } of [phone, old]) {
    assert.equal(String(storage.below(FILES)['save.dat']), 'progress');
    assert.equal(storage.folders.get(TESTING), '775');
    assert.deepEqual(storage.below('/data/local/tmp'), {});
  }
  assert.match(old.history.at(-1), /^push \/data\/local\/tmp\//);
  assert.deepEqual([...ancient.history, ...emulator.history], []);
});

test('a build that cannot go on says why, and changes nothing', async (t) => {
  const { box, android } = await androidStudio(t);
  const device = await android.connect();
  device.storage.put(`${TESTING}/Music-master.apk`, 'kept');
  const set = (options) => apkSet({ packs: PACKS, ...options }).zip;
  const moved = (to) => set({ rename: (path) => (path.includes('Music') ? to : path) });
  const command = (stem, quote = '') => {
    const [bundle, output] = ['aab', 'apks'].map((ending) => `${quote}${box.cwd}/${stem}\\.${ending}${quote}`);
    const hint = `\`bundletool build-apks --local-testing --overwrite --bundle=${bundle} --output=${output}\``;
    return { code: 'needs-bundletool', hint: new RegExp(hint) };
  };
  const cases = {
    'My Game.aab': [zipBytes({ 'BundleConfig.pb': '' }), command('My Game', "'")],
    'Store.apks': [set({ testing: null }), command('Store')],
    'bundle.zip': [zipBytes({ 'Game.aab': '', 'Game_universal.apk': apk() }), { hint: /--bundle=Game\.aab / }],
    'Textures.apks': [set({ packs: [{ ...PACKS[2], textures: ['pvrtc'] }] }), { message: /texture formats/ }],
    'Parent.apks': [set({ name: '..' }), { code: 'not-a-build' }],
    'Quote.apks': [set({ name: "a'; rm -rf '/sdcard" }), { code: 'not-a-build' }],
    'Folder.apks': [set({ testing: '../..' }), { code: 'not-a-build' }],
    'Above.apks': [moved('../../../escaped.apk'), { code: 'not-a-build' }],
    'Absolute.apks': [moved(box.path('escaped.apk')), { code: 'not-a-build' }],
    'Lacking.apks': [set({ omit: 'asset-slices/Music-master.apk' }), { message: /Music-master/ }],
    'Cut.apks': [set().subarray(0, 500), { code: 'damaged-archive' }],
    'Toc.apks': [zipBytes({ 'toc.pb': 'not a table' }), { message: /toc\.pb is damaged/ }],
    'notes.txt': ['text', { code: 'not-a-build' }],
  };
  for (const [name, [bytes]] of Object.entries(cases)) box.write({ [`cwd/${name}`]: bytes });
  const before = box.state();

  for (const [name, [, error]] of Object.entries(cases))
    assertFields(await box.fails('deploy', name, device.target), error);
  assert.deepEqual(device.history, []);
  assert.deepEqual(Object.keys(device.storage.below(TESTING)), ['Music-master.apk']);
  assert.deepEqual(box.state(), before);
});
