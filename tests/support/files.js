// Folder trees as plain objects: { "bin/tool": executable("..."), "latest": symlink("bin"), "empty/": "" }.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

export const executable = (content) => ({ content, mode: 0o755 });
export const symlink = (target) => ({ target });
export const script = (body) => executable(`#!/bin/sh\n${body}\n`);
export const sha256 = (content) => createHash('sha256').update(content).digest('hex');
export const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');
export const exists = (...parts) => fs.lstatSync(path.join(...parts), { throwIfNoEntry: false }) !== undefined;

/** One value of a tree in its long form. */
export const node = (value) => (typeof value === 'string' || Buffer.isBuffer(value) ? { content: value } : value);

/** The same tree inside a folder. */
export function under(folder, tree) {
  return Object.fromEntries(Object.entries(tree).map(([name, value]) => [`${folder}/${name}`, value]));
}

export function writeTree(root, tree) {
  for (const [name, value] of Object.entries(tree)) {
    const file = path.resolve(root, name);
    const { content, mode, target } = node(value);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (name.endsWith('/')) fs.mkdirSync(file, { recursive: true });
    else if (target) fs.symlinkSync(target, file);
    else fs.writeFileSync(file, content);
    if (mode) fs.chmodSync(file, mode);
  }
}

/** Each file and link below `root`, with its mode and hash or its target, to compare before and after. */
export function snapshot(root, prefix = '') {
  if (!exists(root)) return {};
  const entries = fs.readdirSync(root, { withFileTypes: true }).flatMap((entry) => {
    const [file, name] = [path.join(root, entry.name), prefix + entry.name];
    if (entry.isDirectory()) return Object.entries(snapshot(file, `${name}/`));
    if (entry.isSymbolicLink()) return [[name, `-> ${fs.readlinkSync(file)}`]];
    // A socket, such as a keyring's, holds nothing and cannot be read.
    if (!entry.isFile()) return [];
    return [[name, `${fs.statSync(file).mode.toString(8)} ${sha256(fs.readFileSync(file))}`]];
  });
  return Object.fromEntries(entries);
}
