// `npm run bench`: builds the release command line and races it against its peers. Arguments go to tests/bench.
import { fail, run } from './commands.js';
import { setup } from './setup.js';

if (process.platform !== 'linux') fail('the benchmark runs on Linux only');
setup('test', 'bench');
run('cargo', 'build', '--release', '-p', 'turnkey');
run(process.execPath, 'tests/bench/index.js', ...process.argv.slice(2));
