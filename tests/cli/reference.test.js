import assert from 'node:assert/strict';
import { test } from 'node:test';
import { root } from '../../scripts/commands.js';
import { read, sandbox } from '../support/index.js';

test('the command reference is what the code prints', async (t) => {
  const { stdout } = await sandbox(t).run('reference');
  assert.equal(read(root, 'docs/commands.md'), stdout, 'run `target/debug/turnkey reference > docs/commands.md`');
});
