import assert from 'node:assert/strict';
import { assertFields, read } from '../support/index.js';

/** Writes the sample studio with the command line at `program`, and installs an SDK from it. */
export async function assertInstallsFromSample(box, program) {
  box.spawn = (...args) => box.start(program, [...box.options, ...args]);
  await box.ok('demo', 'studio');
  box.options = ['--engine', 'studio'];
  assertFields(await box.verify('Android'), { status: 'missing' });
  const { path } = await box.install('Android');
  assert.match(read(path, 'source.properties'), /Pkg\.Revision/);
  assertFields(await box.verify('Android'), { status: 'valid', installed: { path } });
}
