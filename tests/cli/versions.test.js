import assert from 'node:assert/strict';
import { test } from 'node:test';
import { entry, manifest, sandbox, sdkFile, studio } from '../support/index.js';

const NUMBERS = {
  Android: {
    r25b: 250200,
    r27: 270000,
    r27c: 270300,
    'r26-beta1': 260000,
    r29b: 290200,
    '25.1.8937393': null,
    '10.1a': null,
  },
  Linux: { 'v22_clang-16.0.6-centos7': 22, 'Ubuntu 22.04': 1, v25: null },
  LinuxArm64: { 'v22_clang-16.0.6-centos7': 22 },
  Win64: { '10.0.22621.0': 167794781, '10.9.99999.0': 168396447, '1.00': 16777216, 10: null },
  Mac: { 15.2: 251789312, '26.1.1': 436273408, '1100.0.0.0': 18454937600, 16: null, '16.0 beta': null },
  IOS: { 15.2: 251789312 },
  TVOS: { 15.2: 251789312 },
  VisionOS: { 15.2: 251789312 },
};

const offers = (versions, fields) =>
  versions.map((Version) => entry({ Version, Source: `file:/${Version}`, ...fields }));
const byVersion = (packages, field) => Object.fromEntries(packages.map((offer) => [offer.version, offer[field]]));
const preferred = async (box) =>
  (await box.packages()).filter((offer) => offer.preferred).map(({ version }) => version);

for (const [Platform, numbers] of Object.entries(NUMBERS)) {
  test(`${Platform} versions convert to integers`, async (t) => {
    const box = studio(t, ...offers(Object.keys(numbers), { Platform }));
    assert.deepEqual(byVersion(await box.packages(), 'versionNumber'), numbers);
  });
}

test('an Android device version is its API level', async (t) => {
  assert.deepEqual(await studio(t, entry({ Type: 'Flash', Version: '34' })).listed('versionNumber'), [340000]);
});

const RANGE = { r27b: false, r27c: true, r28: true, r29: true, r29b: false, '27.2.12479018': false };
for (const [rule, Type, keys, valid] of [
  ['lies in the inclusive range', 'Full', null, RANGE],
  ['lies in the inclusive range', 'BuildOnly', null, RANGE],
  ['lies in the inclusive range', 'RunOnly', null, RANGE],
  ['is Main, even out of range', 'Full', { MainVersion: 'r21', MinVersion: 'r25' }, { r21: true, r22: false }],
  ['converts, with no bounds', 'Full', { MainVersion: 'r27' }, { r1: true, r99: true, latest: false }],
  ['lies in the software range', 'Flash', null, { 25: false, 26: true, 36: true, 37: false }],
  ['is the folder or Main', 'AutoSdk', null, { '-28': true, r27c: true, '-27': false, r28: false }],
  ['is the folder in any case', 'AutoSdk', { MainVersion: 'r27', AutoSDKDirectory: 'Api28' }, { API28: true }],
]) {
  test(`${Type} is valid when it ${rule}`, async (t) => {
    const box = studio(t, ...offers(Object.keys(valid), { Type }));
    if (keys) box.write(sdkFile('Android', keys));
    assert.deepEqual(byVersion(await box.packages(), 'valid'), valid);
  });
}

test('the highest valid version is preferred', async (t) => {
  const box = studio(t, ...offers(['r9d', 'r25b', 'r27c', 'r26d']));
  box.write(sdkFile('Android', { MainVersion: 'r25b', MinVersion: 'r25b', MaxVersion: 'r27' }));
  assert.deepEqual(await preferred(box), ['r26d']);
});

test('a banned version or range is never chosen', async (t) => {
  const box = studio(t, ...offers(['r25', 'r26', 'r26d', 'r27', 'r28']));
  box.write(sdkFile('Android', { MainVersion: 'r25', BannedSdkVersions: ['r28', 'r26-r27'] }));
  assert.deepEqual(await preferred(box), ['r25']);
});

for (const [Platform, lower, higher] of [
  ['Android', 'r9d', 'r10'],
  ['Android', 'latest', 'r1'],
  ['DevKit', '9.9', '9.10'],
  ['DevKit', '2.0.0-rc.1', '2.0.0'],
  ['DevKit', 'nightly', '0.1'],
]) {
  test(`with no engine, ${Platform} ${lower} is valid and ranks below ${higher}`, async (t) => {
    const box = sandbox(t);
    box.options = ['--manifest', box.path('m.xml')];
    for (const order of [
      [lower, higher],
      [higher, lower],
    ]) {
      box.write({ 'm.xml': manifest(...offers(order, { Platform })) });
      assert.deepEqual(await box.listed('valid'), [true, true]);
      assert.deepEqual(await preferred(box), [higher]);
    }
  });
}
