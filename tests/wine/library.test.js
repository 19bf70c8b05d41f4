// The library on Windows, which cannot exchange two folders in one step, and whose locks are of another kind.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertFields, exists, leftovers, ndkEntry, ndkZip, sdkContent } from '../support/index.js';
import { USER_ENVIRONMENT, windowsStudio } from './machine.js';

async function withNdks(t, ...versions) {
  const box = await windowsStudio(t, ...versions.map((version) => ndkEntry(version)));
  for (const version of versions) box.write({ [`share/${version}.zip`]: ndkZip(version) });
  return box;
}

test("switching and uninstalling follow in the registry, and give back the user's own value", async (t) => {
  const box = await withNdks(t, 'r27c', 'r28');
  const active = async () => (await box.wine('reg', 'query', USER_ENVIRONMENT)).match(/NDKROOT +REG_SZ +(.*)/)[1];
  await box.register(USER_ENVIRONMENT, 'NDKROOT', 'D:\\mine');
  const old = await box.install('Android', '--version', 'r27c');
  assert.equal((await box.install('Android', '--version', 'r28')).path, await active());

  await box.ok('use', 'Android', 'r27c');
  assert.equal(await active(), old.path);
  await box.ok('uninstall', 'Android', 'r27c');
  assert.deepEqual([await active(), exists(box.local(old.path))], ['D:\\mine', false]);
});

test('a lock file holds no drive letter, and four syncs at once install once', async (t) => {
  const box = await withNdks(t, 'r27c');
  await box.ok('lock', 'Android');
  assert.doesNotMatch(box.read('ue/turnkey.lock'), /D:/i);

  const syncs = await Promise.all(Array.from({ length: 4 }, () => box.ok('sync')));
  assert.equal(syncs.filter(({ changed }) => changed).length, 1);
  assertFields(await box.ok('repair', '--check'), { results: [{ outcome: 'intact' }] });
});

test('after a kill at any step of a reinstall, the next change leaves a whole SDK and nothing else', async (t) => {
  const box = await withNdks(t, 'r27c');
  const folder = box.local((await box.install('Android')).path);
  const whole = sdkContent(folder);
  let [step, gaps] = [1, 0];
  for (; ; step++) {
    box.env.TURNKEY_CRASH_AT = String(step);
    const { status } = await box.run('install', 'Android', '--force');
    delete box.env.TURNKEY_CRASH_AT;
    if (status === 0) break;
    if (exists(folder)) assert.deepEqual(sdkContent(folder), whole, `step ${step}`);
    else gaps++;

    // With the package gone, only what was set aside can bring the SDK back.
    fs.renameSync(box.path('share/r27c.zip'), box.path('away.zip'));
    await box.ok('use', 'Android', 'r27c');
    fs.renameSync(box.path('away.zip'), box.path('share/r27c.zip'));
    assert.deepEqual([sdkContent(folder), leftovers(box, 'turnkey')], [whole, []], `step ${step}`);
  }
  assert.ok(step > 3, `only ${step - 1} steps: is this a debug build?`);
  assert.equal(gaps, 1);
});
