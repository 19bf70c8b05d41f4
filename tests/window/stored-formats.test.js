// The app's own sample in tests/fixtures; tests/cli has the others.
import fs from 'node:fs';
import { test } from 'node:test';
import { studio } from '../support/index.js';
import { openApp } from './harness.js';

test('a saved appearance is applied', async (t) => {
  const box = studio(t);
  const sample = fs.readFileSync(new URL('../fixtures/format-1/appearance.json', import.meta.url));
  box.write({ 'home/.config/turnkey/appearance.json': sample });
  const app = await openApp(t, box);
  await app.browser.$('html[data-theme="dark"]').waitForExist();
});
