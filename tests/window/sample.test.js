import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exists, read, sandbox } from '../support/index.js';
import { row } from './app.js';
import { openApp } from './harness.js';

const BANNER = '[aria-label="Sample studio"]';

test('in the sample studio one click takes Android from Missing to Ready', async (t) => {
  const box = sandbox(t);
  box.write({ 'home/.bashrc': '# mine\n' });
  const app = await openApp(t, box);

  await app.press('Try the sample studio');
  await app.sees(BANNER, /Sample studio/);
  await app.sees(row('Android'), /Missing/);

  const progress = await app.watchProgress(row('Android'));
  await app.press('Install Android');
  await app.sees(row('Android'), /Ready/);
  assert.match(await progress(), /Unpacking|Copying|Saving to disk|Activating|Checking/);

  const [details] = await app.texts('[aria-label="Android details"] header');
  const [, folder] = details.match(/ at (.+)/);
  assert.ok(folder.startsWith(box.home), folder);
  assert.match(read(folder, 'source.properties'), /Pkg\.Revision/);
  assert.equal(box.read('home/.bashrc'), '# mine\n');
  assert.ok(!exists(box.home, '.bash_profile'));
});

test('the sample is still open after a restart, until it is left', async (t) => {
  const box = sandbox(t);
  const first = await openApp(t, box);
  await first.press('Try the sample studio');
  await first.sees(row('Android'), /Missing/);
  await first.close();

  const second = await openApp(t, box);
  await second.sees(BANNER, /Sample studio/);
  await second.press('Leave the sample');
  await second.sees('h1', /No Unreal Engine found/);
});
