// A zip writer that checks nothing: the quick way to a package, and the only way to a malformed one.
import { crc32 } from 'node:zlib';
import { node } from './files.js';

const [FILE, FOLDER, LINK] = [0o100000, 0o040000, 0o120000];
const MADE_ON_UNIX = 0x0314;
const UTF8_NAMES = 0x0800;
const JANUARY_2024 = 0x5821;

/** An uncompressed zip with exactly these entries, in order. An entry's `crc` replaces its true checksum. */
export function zipBytes(tree) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [text, value] of Object.entries(tree)) {
    const { content, mode = 0o644, target, crc } = node(value);
    const [name, data] = [Buffer.from(text), Buffer.from(target ?? content)];
    const unixMode = target ? LINK | 0o777 : text.endsWith('/') ? FOLDER | 0o755 : FILE | mode;
    const shared = [
      u16(20, UTF8_NAMES, 0, 0, JANUARY_2024),
      u32(crc ?? crc32(data), data.length, data.length),
      u16(name.length, 0),
    ];
    const body = Buffer.concat([u32(0x04034b50), ...shared, name, data]);
    bodies.push(body);
    directory.push(u32(0x02014b50), u16(MADE_ON_UNIX), ...shared, u16(0, 0, 0), u32(unixMode * 0x10000, offset), name);
    offset += body.length;
  }
  const index = Buffer.concat(directory);
  const end = [u32(0x06054b50), u16(0, 0, bodies.length, bodies.length), u32(index.length, offset), u16(0)];
  return Buffer.concat([...bodies, index, ...end]);
}

const u16 = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);
