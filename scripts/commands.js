// Running programs from the project's root. Like all of scripts/, this runs before `npm ci`: built-ins only.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const windows = process.platform === 'win32';

// `cargo install` puts programs here, and only rustup's installer adds the folder to PATH.
const cargoBin = path.join(process.env.CARGO_HOME ?? path.join(homedir(), '.cargo'), 'bin');
process.env.PATH = [process.env.PATH, cargoBin].join(path.delimiter);

/** The path of a program that `cargo build` makes. */
export function built(name, profile = 'debug') {
  return path.resolve(root, process.env.CARGO_TARGET_DIR ?? 'target', profile, windows ? `${name}.exe` : name);
}

export function onPath(program) {
  const endings = windows ? ['.exe', '.cmd'] : [''];
  const folders = process.env.PATH.split(path.delimiter);
  return folders.some((folder) => endings.some((ending) => existsSync(path.join(folder, program + ending))));
}

/** Runs a step with its output shown, and ends this script if it fails. */
export function run(program, ...args) {
  runWith({}, program, ...args);
}

/** `run`, with options of `spawnSync` such as `cwd` and `env`. */
export function runWith(options, program, ...args) {
  const status = statusOf(options, program, args);
  if (status !== 0) process.exit(status);
}

/** What a program prints, or null if it is absent or fails. */
export function output(program, ...args) {
  const { status, stdout } = start(program, args, { encoding: 'utf8' });
  return status === 0 ? stdout : null;
}

export function build(...options) {
  // The desktop binary embeds ui/dist, so the front end comes first.
  buildFrontEnd();
  run('cargo', 'build', '--workspace', ...options);
}

/** Only after a change, since each new ui/dist makes Cargo compile and link the app again. */
export function buildFrontEnd() {
  const changed = (name) => statSync(path.join(root, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const below = (folder) =>
    readdirSync(path.join(root, folder), { recursive: true }).map((name) => `${folder}/${name}`);
  const sources = [...below('ui'), ...below('icons'), 'package-lock.json'].filter(
    (name) => !name.startsWith('ui/dist'),
  );
  if (Math.max(...sources.map(changed)) >= changed('ui/dist/index.html')) run('npx', 'vite', 'build', 'ui');
}

/** Runs a test file, or those in a folder, with options for Node and more variables. A failure stops no later suite. */
export function runSuite(tests, options = [], variables = {}) {
  // Node 20 does not expand patterns itself.
  const inFolder = () => readdirSync(path.join(root, tests)).map((name) => `${tests}/${name}`);
  const files = (tests.endsWith('.js') ? [tests] : inFolder()).filter((name) => name.endsWith('.test.js'));
  const args = ['--test', '--test-reporter=spec', ...options, ...files];
  if (statusOf({ env: { ...process.env, ...variables } }, process.execPath, args) !== 0) process.exitCode = 1;
}

export function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

function statusOf(options, program, args) {
  console.error(`> ${[program, ...args].join(' ')}`);
  const { error, status } = start(program, args, { stdio: 'inherit', ...options });
  if (error) fail(`could not run ${program}: ${error.message}`);
  return status ?? 1;
}

function start(program, args, options) {
  // On Windows npm and npx are batch files, which only a shell can start.
  const shell = windows && ['npm', 'npx'].includes(program);
  return spawnSync(program, args, { cwd: root, shell, ...options });
}
