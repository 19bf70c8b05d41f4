// `npm start`: builds the app and opens it.
import { build, built, run } from './commands.js';
import { setup } from './setup.js';

setup();
build();
run(built('turnkey-desktop'), ...process.argv.slice(2));
