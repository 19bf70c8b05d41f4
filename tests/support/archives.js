// Archives of a tree: by the tools that studios use, or entry by entry for what those tools refuse to write.
import fs from 'node:fs';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import tarStream from 'tar-stream';
import { sevenZip } from '../../scripts/needs.js';
import { node, writeTree } from './files.js';
import { tool } from './processes.js';

/** Packs `tree` into the sandbox's file `name`, whose ending picks the tool. `flags` go to that tool. */
export async function pack(box, name, tree, ...flags) {
  const file = box.path(name);
  const cwd = fs.mkdtempSync(box.path('packing-'));
  writeTree(cwd, tree);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.rmSync(file, { force: true });

  if (name.endsWith('.zip')) await tool('zip', ['-qr', '--symlinks', ...flags, file, '.'], { cwd });
  else if (name.endsWith('.7z')) await tool(sevenZip() ?? '7zz', ['a', '-snl', ...flags, file, '.'], { cwd });
  else await tool('tar', ['--auto-compress', ...flags, '-cf', file, '.'], { cwd });
  fs.rmSync(cwd, { recursive: true });
  return file;
}

/** A .tar.gz with exactly these entries, in order. `{ target, type: "link" }` is a hard link. */
export async function tarBytes(tree) {
  const tar = tarStream.pack();
  for (const [name, value] of Object.entries(tree)) {
    const { content, mode, target, type = 'symlink' } = node(value);
    if (target) tar.entry({ name, type, linkname: target });
    else tar.entry({ name, mode }, content);
  }
  tar.finalize();
  return gzipSync(await buffer(tar));
}
