// Games for the loopback device: an .apk, an .obb, and an APK set with the field numbers of bundletool's toc.pb.
import { zipBytes } from '../../support/zip-writer.js';

export const GAME = 'com.studio.game';

const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** An app with native code for `abis`. */
export function apk({ name = GAME, versionCode = 7, abis = ['arm64-v8a'] } = {}) {
  const libraries = abis.map((abi) => [`lib/${abi}/libUnreal.so`, abi]);
  return zipBytes({ 'AndroidManifest.xml': binaryManifest(name, versionCode), ...Object.fromEntries(libraries) });
}

/** An expansion file that holds these chunk files. */
export const obb = (...chunks) =>
  zipBytes(Object.fromEntries(chunks.map((chunk) => [`Game/Content/Paks/${chunk}`, chunk])));

/** Android's binary XML: a pool of UTF-16 strings, then <manifest versionCode package>. */
function binaryManifest(name, versionCode) {
  const NONE = 0xffffffff;
  const chunk = (type, headerSize, ...parts) => {
    const body = Buffer.concat(parts);
    return Buffer.concat([u32(type | (headerSize << 16), body.length + 8), body]);
  };
  const strings = ['versionCode', 'package', 'manifest', name].map((text) =>
    Buffer.from(`${String.fromCharCode(text.length)}${text}\0`.padEnd((text.length + 3) & ~1, '\0'), 'utf16le'),
  );
  const offsets = strings.map((_, index) => Buffer.concat(strings.slice(0, index)).length);
  const pool = chunk(0x1, 28, u32(strings.length, 0, 0, 28 + 4 * strings.length, 0, ...offsets), ...strings);
  const attributes = [u32(NONE, 0, NONE, 0x10000008, versionCode), u32(NONE, 1, 3, 0x03000008, 3)];
  const start = chunk(0x102, 16, u32(1, NONE, NONE, 2, 20 | (20 << 16), attributes.length, 0), ...attributes);
  return chunk(0x3, 8, pool, chunk(0x180, 8, u32(0x0101021b)), start, chunk(0x103, 16, u32(1, NONE, NONE, 2)));
}

const varint = (number) => (number < 128 ? [number] : [(number & 127) | 128, ...varint(number >> 7)]);

/** A protobuf message from { fieldNumber: value }. An array repeats its field, and an object nests. */
function message(fields) {
  const field = (number, value) => {
    if (typeof value === 'number') return Buffer.from([number << 3, ...varint(value)]);
    const bytes = typeof value === 'string' ? Buffer.from(value) : message(value);
    return Buffer.from([(number << 3) | 2, ...varint(bytes.length), ...bytes]);
  };
  const all = Object.entries(fields).flatMap(([number, values]) =>
    [values ?? []].flat().map((it) => field(number, it)),
  );
  return Buffer.concat(all);
}

const aliases = (field, table) => Object.entries(table).map(([name, alias]) => [name, { field, value: { 1: alias } }]);
/** For each suffix of a split's name, its field of ApkTargeting and its value there. */
const TARGETS = Object.fromEntries([
  ...aliases(1, { armeabi_v7a: 2, arm64_v8a: 3, x86_64: 5 }),
  ...['de', 'fr'].map((value) => [value, { field: 3, value }]),
  ...aliases(4, { mdpi: 3, xhdpi: 6, xxhdpi: 7 }),
  ...aliases(6, { astc: 9, etc2: 10, pvrtc: 8 }),
  ['other_tcf', { field: 6 }],
]);
const MODES = { 'install-time': 1, 'on-demand': 2, 'fast-follow': 3 };

/**
 * An .apks. `variants` maps each lowest API level to the suffixes of the base's splits. Each of `packs` has a `name`, a
 * `mode`, and perhaps `files` for its master split and `textures` for more. `rename` may change any split's path.
 * Gives the `zip`, and `splits(...names)` for the tree of some of them.
 */
export function apkSet(options) {
  const { name = GAME, variants = { 26: [] }, packs = [], testing = 'local_testing' } = options ?? {};
  const { rename = (path) => path, omit } = options ?? {};
  const entries = {};
  const describe = (stem, suffixes, ending, files) =>
    ['master', ...suffixes].map((suffix) => {
      const path = rename(`${stem}-${suffix}${ending}.apk`);
      if (path !== omit) entries[path] = zipBytes({ 'split.txt': path, ...(suffix === 'master' && files) });
      const { field, value } = TARGETS[suffix] ?? {};
      const others = suffixes.filter((other) => other !== suffix && TARGETS[other].field === field);
      const alternatives = others.flatMap((other) => TARGETS[other].value ?? []);
      return { 1: field ? { [field]: { 1: value, 2: alternatives } } : {}, 2: path };
    });
  const sdk = (level) => ({ 1: { 1: Number(level) } });
  const variant = ([level, suffixes], index, all) => ({
    1: { 1: { 1: sdk(level), 2: all.filter(([other]) => other !== level).map(([other]) => sdk(other)) } },
    2: { 1: { 1: 'base', 6: 1 }, 2: describe('splits/base', suffixes, index ? `_${index + 1}` : '') },
    3: index,
  });
  const slices = ({ name, mode, textures = [], files }) => ({
    1: { 1: name, 4: MODES[mode] },
    2: describe(`asset-slices/${name}`, textures, '', files),
  });
  const toc = { 1: Object.entries(variants).map(variant), 3: packs.map(slices), 4: name };
  const zip = zipBytes({ 'toc.pb': message({ ...toc, 5: testing ? { 1: 1, 2: testing } : {} }), ...entries });
  const split = (name) => [`${name}.apk`, entries[`splits/${name}.apk`] ?? entries[`asset-slices/${name}.apk`]];
  return { zip, splits: (...names) => Object.fromEntries(names.map(split)) };
}
