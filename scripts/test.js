// `npm test`: every test, the quickest kind first.
import { availableParallelism } from 'node:os';
import { build, run, runSuite } from './commands.js';
import { setup } from './setup.js';

setup('test');
build();
run('cargo', 'test', '--workspace');

if (process.platform === 'linux') {
  // They mostly wait for the binary, so Node need keep no processor to itself.
  runSuite('tests/cli', [`--test-concurrency=${availableParallelism()}`]);
  // Two windows at once would compete for the driver and the keyboard focus.
  runSuite('tests/window', ['--test-concurrency=1']);
} else {
  // There they would read and write the real registry or engine list, which a temporary HOME does not replace.
  console.error('note: tests/cli and tests/window need a Linux host and were NOT run');
}
