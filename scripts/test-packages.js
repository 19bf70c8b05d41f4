// `npm run test:packages`: both ways of installing Turnkey on Linux, tried outside the checkout.
// Name `deb` or `git` to try only that.
import { build, runSuite } from './commands.js';
import { setup } from './setup.js';

setup('test');
build();
// `cargo install` replaces the binary in the target folder, so it must not run while that is being packed.
const [only] = process.argv.slice(2);
runSuite(only ? `tests/package/${only}.test.js` : 'tests/package', ['--test-concurrency=1']);
