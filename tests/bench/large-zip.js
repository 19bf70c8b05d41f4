// Streams a zip64 to disk from entries that are compressed already, so that gigabytes take seconds and little memory.
import fs from 'node:fs';

const IN_EXTRA_FIELD = 0xffffffff;

/** Little-endian numbers, each given as [bytes, value]. */
function packed(...fields) {
  const bytes = ([width, value]) => {
    const buffer = Buffer.alloc(8);
    buffer.writeBigUInt64LE(BigInt(value));
    return buffer.subarray(0, width);
  };
  return Buffer.concat(fields.map(bytes));
}

const words = (width, ...values) => values.map((value) => [width, value]);

/** Each entry is { name, size, crc, method, chunks }. */
export function writeLargeZip(file, entries) {
  const descriptor = fs.openSync(file, 'w');
  let position = 0;
  const write = (...buffers) => buffers.forEach((buffer) => (position += fs.writeSync(descriptor, buffer)));

  const directory = entries.map(({ name, size, crc, method = 0, chunks }) => {
    const [offset, stored] = [position, chunks.reduce((sum, chunk) => sum + chunk.length, 0)];
    const common = [...words(2, 45, 0, method, 0, 0x21), ...words(4, crc, IN_EXTRA_FIELD, IN_EXTRA_FIELD)];
    const extra = (...values) => packed(...words(2, 1, 8 * values.length), ...words(8, ...values));
    const header = packed([4, 0x04034b50], ...common, ...words(2, name.length, 20));
    write(Buffer.concat([header, Buffer.from(name), extra(size, stored)]), ...chunks);

    const rest = [...words(2, name.length, 28, 0, 0, 0), ...words(4, 0o100644 * 2 ** 16, IN_EXTRA_FIELD)];
    const record = packed([4, 0x02014b50], [2, 0x032d], ...common, ...rest);
    return Buffer.concat([record, Buffer.from(name), extra(size, stored, offset)]);
  });

  const start = position;
  write(Buffer.concat(directory));
  const [end, count] = [position, entries.length];
  write(
    packed([4, 0x06064b50], [8, 44], ...words(2, 45, 45), [8, 0], ...words(8, count, count, end - start, start)),
    packed(...words(4, 0x07064b50, 0), [8, end], [4, 1]),
    packed([4, 0x06054b50], ...words(2, 0, 0, 0xffff, 0xffff), ...words(4, IN_EXTRA_FIELD, IN_EXTRA_FIELD), [2, 0]),
  );
  fs.closeSync(descriptor);
}
