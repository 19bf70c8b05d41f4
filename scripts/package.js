// `npm run package`: this system's installer, with the app and the command line. `--debug` packs a debug build.
import { bundle } from './bundle.js';
import { build } from './commands.js';
import { setup } from './setup.js';

const profile = process.argv.includes('--debug') ? 'debug' : 'release';
setup();
build(...(profile === 'release' ? ['--release', '--features', 'tauri/custom-protocol'] : []));
bundle(profile);
