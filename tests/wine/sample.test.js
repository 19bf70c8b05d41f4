import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFields, read } from '../support/index.js';
import { USER_ENVIRONMENT, windows } from './machine.js';

async function sample(t) {
  const box = await windows(t);
  await box.ok('demo', 'D:\\my demo');
  box.options = ['--engine', 'D:\\my demo'];
  return box;
}

test('the sample studio installs, and leaves the real registry alone', async (t) => {
  const box = await sample(t);
  await box.register(USER_ENVIRONMENT, 'Mine', 'kept');
  await box.ok('install', 'Android', 'Linux');
  await box.ok('verify', 'Android', 'Linux');
  const { path } = await box.install('SampleKit');
  assert.equal(read(box.local(path), 'version.txt').trim(), '2.1.0');
  assert.doesNotMatch(await box.wine('reg', 'query', USER_ENVIRONMENT), /NDK|UE_SDKS_ROOT/);
});

test("the sample's kits are listed and flashed through kitctl.bat", async (t) => {
  const box = await sample(t);
  const kits = (...statuses) => ({ devices: statuses.map((status) => ({ status })) });
  assertFields(await box.ok('devices', 'SampleKit'), kits('too-old', 'valid', 'valid'));
  assertFields(await box.ok('flash', 'SampleKit@SIM-1', '--yes'), { results: [{ outcome: 'flashed' }] });
  assertFields(await box.ok('devices', 'SampleKit'), kits('valid', 'valid', 'valid'));
});
