import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFields, holdDownload, ndkEntry, ndkZip, webStudio } from '../support/index.js';
import { row } from './app.js';
import { openApp, register } from './harness.js';

test('the app and seven command lines download once, and the app says for whom it waits', async (t) => {
  const { box, web, put } = await webStudio(t, ndkEntry('r27c', '$(Remote)'));
  put({ 'r27c.zip': ndkZip('r27c') });
  register(box, 'ue');
  const app = await openApp(t, box);
  await app.sees(row('Android'), /Missing.*Install/s);

  const download = holdDownload(web, 'r27c.zip');
  const first = box.spawn('install', 'Android');
  await download.begun;
  const others = Array.from({ length: 6 }, () => box.spawn('install', 'Android'));
  await app.press('Install Android');
  await app.sees('body', new RegExp(`waiting for.*\\b${first.child.pid}\\b`, 'i'));
  await Promise.all(others.map(({ printed }) => printed(/waiting for/i)));
  download.release();

  for (const { done } of [first, ...others]) assertFields(await done, { status: 0 });
  await app.sees(row('Android'), /Ready/);
  assert.deepEqual(await app.texts('[role=alert]'), []);
  assert.equal(web.downloads('r27c.zip').filter(({ sent }) => sent > 1).length, 1);
});
