import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFields, consoleStudio } from '../support/index.js';

const byId = (list, id, value) => Object.fromEntries(list.map((item) => [item[id], item[value]]));
const kitsOf = (field, values, rest) => Object.fromEntries(values.map((value) => [value, { ...rest, [field]: value }]));

test('AllowedFlashDeviceTypes picks the kits of a package, in each of its forms', async (t) => {
  const types = ['Dev', 'Dev2', 'Test', 'QA', 'Proto7b', 'ProtoX', '15', '16', '0x20', '33', '1000'];
  const { box, offer } = consoleStudio(t, kitsOf('type', types, { version: 'FW1.0' }));
  for (const [filter, allowed] of [
    [null, types],
    ['', types],
    ['dev', ['Dev']],
    ['Test, qa', ['Test', 'QA']],
    ['listexpansion:Kit=Dev,QA', ['Dev', 'QA']],
    [String.raw`regex:to\d`, ['Proto7b']],
    ['range:0x10-32', ['16', '0x20']],
    ['range:-15', ['15']],
    ['range:33-', ['33', '1000']],
  ]) {
    offer({ 'FW2.0': filter });
    const offered = (await box.ok('devices', 'DevKit')).devices.filter(({ update }) => update === 'FW2.0');
    assert.deepEqual(offered.map(({ id }) => id).sort(), allowed.toSorted(), filter);
  }
});

test('each kit gets the highest valid package that allows its type', async (t) => {
  const { box, offer, kitctl } = consoleStudio(t, kitsOf('type', ['Dev', 'Test'], { version: 'FW1.0' }));
  offer({ 'FW2.2': null, 'FW2.9': null, 'FW2.10': 'Dev', 'FW3.0': null });
  const { results } = await box.ok('flash', '--all', '--yes');
  assert.deepEqual(byId(results, 'device', 'version'), { Dev: 'FW2.10', Test: 'FW2.9' });
  assert.deepEqual(['Dev', 'Test'].map(kitctl.firmwareOf), ['FW2.10\n', 'FW2.9\n']);
});

test('an older package is an update only for a kit that is too new', async (t) => {
  const versions = ['FW1.9', 'FW2.0', 'FW2.5', 'FW2.10', 'FW2.11'];
  const { box, offer } = consoleStudio(t, kitsOf('version', versions, { type: 'Dev' }));
  offer({ 'FW2.5': null });
  const { devices } = await box.ok('devices', 'DevKit');
  const [statuses, updates] = ['status', 'update'].map((field) => byId(devices, 'id', field));
  assert.deepEqual(
    versions.map((id) => statuses[id]),
    ['too-old', 'valid', 'valid', 'valid', 'too-new'],
  );
  assert.deepEqual(
    versions.map((id) => updates[id]),
    ['FW2.5', 'FW2.5', null, null, 'FW2.5'],
  );

  const outcomes = byId((await box.json('flash', '--all', '--yes')).results, 'device', 'outcome');
  assert.deepEqual(
    versions.map((id) => outcomes[id]),
    ['flashed', 'flashed', 'up-to-date', 'up-to-date', 'failed'],
  );
});

test('--version takes a package that the engine rejects, but never one for another type', async (t) => {
  const { box, offer, kitctl } = consoleStudio(t, { K1: { type: 'Dev', version: 'FW1.0' } });
  offer({ 'FW2.5': 'Test', 'FW3.0': 'Dev' });
  for (const args of [[], ['--version', 'FW2.5'], ['--version', 'FW2.5', '--force']])
    assertFields(await box.fails('flash', 'DevKit@K1', '--yes', ...args), { code: 'no-package', message: /Dev/ });
  assert.deepEqual(kitctl.calls('flash'), []);
  await box.ok('flash', 'DevKit@K1', '--yes', '--version', 'FW3.0');
  assert.equal(kitctl.firmwareOf('K1'), 'FW3.0\n');
});

test('a kit that is named twice is flashed once, and an absent one stops no other', async (t) => {
  const { box, offer, kitctl } = consoleStudio(t, { K1: { type: 'Dev', version: 'FW1.0' } });
  offer({ 'FW2.5': null });
  assertFields(await box.json('flash', 'DevKit@K9', 'DevKit@K1', 'devkit@k1', '--yes'), {
    exit: 1,
    results: [{ error: { code: 'device-not-found' } }, { device: 'K1', outcome: 'flashed' }],
  });
  assert.equal(kitctl.calls('flash').length, 1);
});
