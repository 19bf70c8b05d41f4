// `npm run test:packages`: both ways of installing Turnkey on Linux, tried outside the checkout.
import { build, runSuite } from './commands.js';
import { setup } from './setup.js';

setup('test');
build();
// `cargo install` replaces the binary in the target folder, so it must not run while that is being packed.
runSuite('tests/package', ['--test-concurrency=1']);
