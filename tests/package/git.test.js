import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { built, root } from '../../scripts/commands.js';
import { exists, sandbox, tool } from '../support/index.js';
import { assertInstallsFromSample } from './installed.js';

test('`cargo install --git` gives a command line that installs from the sample studio', async (t) => {
  const box = sandbox(t);
  // A repository of the tracked files as they are now; the checkout itself may be shallow, or have edits.
  const repository = box.path('turnkey');
  const tracked = (await tool('git', ['ls-files', '-z'], { cwd: root })).split('\0');
  for (const name of tracked.filter((name) => name && exists(root, name)))
    fs.cpSync(path.join(root, name), path.join(repository, name));
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@localhost'];
  for (const words of [['init'], ['add', '--all'], [...author, 'commit', '--message', 'Snapshot']])
    await tool('git', words, { cwd: repository, env: box.env });

  // The target folder is shared only so that the dependencies need not be compiled again.
  const quickly = ['--debug', '--target-dir', path.resolve(built('turnkey'), '../..')];
  const install = ['install', '--locked', '--git', pathToFileURL(repository).href, 'turnkey', '--root', box.root];
  await tool('cargo', [...install, ...quickly], { cwd: box.cwd, timeout: 0 });
  fs.rmSync(repository, { recursive: true });
  await assertInstallsFromSample(box, box.path('bin/turnkey'));
});
