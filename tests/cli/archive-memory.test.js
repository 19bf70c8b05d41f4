import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { answer, binary, entry, pack, studio } from '../support/index.js';

const MIB = 2 ** 20;

/** The peak resident memory of installing an archive of one file of `size` bytes. */
async function peakMemory(t, name, flags, size) {
  const box = studio(t, entry({ Platform: 'DevKit', Version: '1.0', Source: `$(Share)/${name}` }));
  await pack(box, `share/${name}`, { 'big.bin': Buffer.alloc(size, 'turnkey') }, ...flags);
  const args = ['-f', '%M', '-o', box.path('peak'), binary, ...box.options, '--json', 'install', 'DevKit'];
  const { results } = answer(await box.start('/usr/bin/time', args).done);
  assert.equal(fs.statSync(`${results[0].path}/big.bin`).size, size);
  return Number(box.read('peak')) * 1024;
}

// Stored archives show whether the input is held in memory, compressed ones whether the output is.
for (const [name, ...flags] of [
  ['stored.zip', '-0'],
  ['deflated.zip', '-1'],
  ['kit.7z', '-mx1'],
  ['kit.tar'],
  ['kit.tar.zst'],
]) {
  test(`memory does not grow with the size of ${name}`, async (t) => {
    const small = await peakMemory(t, name, flags, 8 * MIB);
    const large = await peakMemory(t, name, flags, 96 * MIB);
    assert.ok(large - small < 24 * MIB, `${small / MIB} MiB for 8 MiB, ${large / MIB} MiB for 96 MiB`);
  });
}
