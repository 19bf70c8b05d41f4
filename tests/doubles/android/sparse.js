// Android's sparse format, in which fastboot sends an image that is too large for one download.
const MAGIC = 0xed26ff3a;
const [RAW, FILL] = [0xcac1, 0xcac2];

export const isSparse = (bytes) => bytes.length >= 28 && bytes.readUInt32LE(0) === MAGIC;

/** A partition's content once the piece `sparse` has been written over `before`. */
export function applySparse(sparse, before = Buffer.alloc(0)) {
  const [headerSize, chunkHeaderSize] = [sparse.readUInt16LE(8), sparse.readUInt16LE(10)];
  const [blockSize, blocks, chunks] = [12, 16, 20].map((offset) => sparse.readUInt32LE(offset));
  const image = Buffer.alloc(blockSize * blocks);
  before.copy(image);
  for (let [chunk, from, to] = [0, headerSize, 0]; chunk < chunks; chunk++) {
    const [length, next] = [sparse.readUInt32LE(from + 4) * blockSize, from + sparse.readUInt32LE(from + 8)];
    // Repeating a raw chunk's data over its own length is a plain copy.
    if ([RAW, FILL].includes(sparse.readUInt16LE(from)))
      image.fill(sparse.subarray(from + chunkHeaderSize, next), to, to + length);
    [from, to] = [next, to + length];
  }
  return image;
}
