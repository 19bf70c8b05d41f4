import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { before, test } from 'node:test';
import { bundle } from '../../scripts/bundle.js';
import { sandbox, tool } from '../support/index.js';
import { row } from '../window/app.js';
import { openApp } from '../window/harness.js';
import { assertInstallsFromSample } from './installed.js';

let deb;

before(() => {
  const folder = path.join(bundle('debug'), 'deb');
  const [name] = fs.readdirSync(folder).filter((name) => name.endsWith('.deb'));
  deb = path.join(folder, name);
});

/** A machine with the package's files. They go below its own root, since a test must not change the real system. */
async function unpacked(t) {
  const box = sandbox(t);
  await tool('dpkg', ['--extract', deb, box.root]);
  return box;
}

test('apt can satisfy what the package depends on', async () => {
  assert.match(await tool('apt-get', ['install', '--simulate', '--reinstall', deb]), /^Inst turnkey /m);
});

test('its command line installs from the sample studio, and bash completes it', async (t) => {
  const box = await unpacked(t);
  await assertInstallsFromSample(box, box.path('usr/bin/turnkey'));

  const completing = `. ../usr/share/bash-completion/completions/turnkey
    COMP_WORDS=(turnkey veri) COMP_CWORD=1; _turnkey turnkey veri turnkey; echo "\${COMPREPLY[@]}"`;
  assert.equal((await box.start('bash', ['-c', completing]).done).stdout, 'verify\n');
});

test('its app is in the menu, and installs from the sample studio', async (t) => {
  const box = await unpacked(t);
  const [, program] = box.read('usr/share/applications/Turnkey.desktop').match(/^Exec=(.*)$/m);
  const app = await openApp(t, box, box.path('usr/bin', program));
  await app.press('Try the sample studio');
  await app.sees(row('Android'), /Missing/);
  await app.press('Install Android');
  await app.sees(row('Android'), /Ready/);
});
