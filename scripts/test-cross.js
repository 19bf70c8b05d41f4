// `npm run test:cross`: Windows and macOS, from Debian. Name parts to run only those: prepare, wine, windows-app, mac.
import { fail, run, runSuite } from './commands.js';
import { crossCargo, MAC, unpackCompiler, WINDOWS } from './cross.js';
import { setup } from './setup.js';
import { startWine, wineVariables } from './wine.js';

const parts = {
  prepare() {
    unpackCompiler();
    // The desktop crate refuses to compile without ui/dist.
    run('npx', 'vite', 'build', 'ui');
  },
  wine() {
    const commandLine = ['--workspace', '--exclude', 'turnkey-desktop'];
    crossCargo(WINDOWS, ['build', ...commandLine, '--bins', '--tests']);
    const folder = startWine();
    const runner = { ...wineVariables(folder), CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER: 'wine' };
    crossCargo(WINDOWS, ['test', ...commandLine, '--tests'], runner);
    runSuite('tests/wine', ['--test-concurrency=1'], { TURNKEY_TEST_WINE: folder });
  },
  'windows-app': () => lint(WINDOWS),
  mac: () => lint(MAC),
};

function lint(target) {
  // A type check need not embed ui/dist, which CI's other lane may be rebuilding.
  const TAURI_CONFIG = JSON.stringify({ build: { devUrl: 'http://localhost' } });
  crossCargo(target, ['clippy', '--workspace', '--', '-D', 'warnings'], { TAURI_CONFIG });
}

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
if (!wanted.every((name) => name in parts)) fail(`the parts are ${Object.keys(parts).join(', ')}`);
if (process.platform !== 'linux') fail('this needs Debian; on Windows or macOS, run `npm test`');
setup('cross');
for (const name of wanted) parts[name]();
