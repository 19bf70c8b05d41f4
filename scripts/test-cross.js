// `npm run test:cross`: Windows and macOS, from Debian. Name parts to run only those: prepare, windows, mac, mac-app.
import { buildFrontEnd, fail, runSuite } from './commands.js';
import { crossCargo, MAC, unpackCompiler, WINDOWS } from './cross.js';
import { setup } from './setup.js';
import { startWine, wineVariables } from './wine.js';

// CI's other lane may be rebuilding ui/dist.
const WITHOUT_FRONT_END = { TAURI_CONFIG: JSON.stringify({ build: { devUrl: 'http://localhost' } }) };

const parts = {
  prepare() {
    unpackCompiler();
    // The desktop crate refuses to compile without ui/dist.
    buildFrontEnd();
  },
  windows() {
    // The app too, which shows that it compiles and links. Only the command line and the libraries are run.
    crossCargo(WINDOWS, ['build', '--workspace', '--bins'], WITHOUT_FRONT_END);
    const folder = startWine();
    const runner = { ...wineVariables(folder), CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER: 'wine' };
    const tests = ['--lib', '--test', '*', '--bin', 'turnkey'];
    crossCargo(WINDOWS, ['test', '--workspace', ...tests], { ...runner, ...WITHOUT_FRONT_END });
    runSuite('tests/wine', ['--test-concurrency=1'], { TURNKEY_TEST_WINE: folder });
  },
  mac: () => crossCargo(MAC, ['check', '--workspace', '--exclude', 'turnkey-desktop']),
  'mac-app': () => crossCargo(MAC, ['check', '--workspace'], WITHOUT_FRONT_END),
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
if (!wanted.every((name) => name in parts)) fail(`the parts are ${Object.keys(parts).join(', ')}`);
if (process.platform !== 'linux') fail('this needs Debian; on Windows or macOS, run `npm test`');
setup('cross');
for (const name of wanted) parts[name]();
