import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { exists, ndkEntry, ndkZip, webStudio, withoutStudio } from '../support/index.js';
import { card, row } from './app.js';
import { openApp, register } from './harness.js';

const FINDINGS = '[aria-label="Findings"]';

test('a Ready platform that would not build says so and why, and its button fixes it', async (t) => {
  const { box, sdk } = await withoutStudio(t);
  await box.install('Android', '--yes');
  const folders = ['platforms/android-36', 'cmake/3.22.1'];
  for (const folder of folders) fs.rmSync(`${sdk}/${folder}`, { recursive: true });
  register(box, 'ue');
  const app = await openApp(t, box);
  await app.sees(row('Android'), /Ready.*Would not build/s);
  await app.sees(FINDINGS, /lacks platforms;android-36.*Sdk\/platforms\/android-36.*lacks cmake/s);

  await app.press('Copy the command');
  await app.browser.$('[aria-label="Copied"]').waitForExist();
  await app.press('Fix these');
  await app.seesNo(FINDINGS);
  await app.sees(row('Android'), /Ready\s+r27c\s*$/);
  for (const folder of folders) assert.ok(exists(sdk, folder), folder);

  await app.press('Sources');
  await app.field('Location').click();
  await app.browser.keys(['Control', 'v']);
  await app.browser.waitUntil(async () => (await app.field('Location').getValue()) !== '');
  assert.equal(await app.field('Location').getValue(), 'turnkey install Android --tools');
});

test('the Sources page tests whether a package can be reached', async (t) => {
  const { box, put } = await webStudio(t, ndkEntry('r27c', '$(Remote)'));
  register(box, 'ue');
  const app = await openApp(t, box);
  const checks = `${card('Reachability')} li`;
  await app.sees(row('Android'), /Missing/);
  await app.press('Sources');
  await app.press('Test the sources');
  await app.sees(checks, /TurnkeyManifest\.xml\s+Reachable/);
  await app.sees(checks, /r27c\.zip\s+Failed/);

  put({ 'r27c.zip': ndkZip('r27c') });
  await app.press('Test the sources');
  await app.sees(checks, /r27c\.zip\s+Reachable/);
});
