// Compiling for Windows and macOS on Debian. Debian's rustc-web comes with the source of its standard library, so it
// can build one for any target and needs nothing from rustup. Everything lies in target/cross.
import fs from 'node:fs';
import path from 'node:path';
import { fail, output, root, runWith } from './commands.js';
import { installSystemPackages } from './setup.js';

export const WINDOWS = 'x86_64-pc-windows-gnu';
export const MAC = 'aarch64-apple-darwin';

export const crossFolder = path.join(root, 'target', 'cross');
const toolchain = path.join(crossFolder, 'toolchain');
const usr = path.join(toolchain, 'usr');
const emptyCompiler = path.join(root, 'scripts', 'empty-compiler.sh');

const env = {
  ...process.env,
  RUSTC: path.join(usr, 'bin', 'rustc'),
  RUSTDOC: path.join(usr, 'bin', 'rustdoc'),
  LD_LIBRARY_PATH: path.join(usr, 'lib', 'x86_64-linux-gnu'),
  // Debian's compiler uses glibc's allocator, and is a tenth quicker with huge pages.
  GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864',
  CARGO_TARGET_DIR: crossFolder,
  AWS_LC_SYS_PREBUILT_NASM: '1',
  // Nothing is linked for macOS, and its headers are not to be had.
  CC_aarch64_apple_darwin: emptyCompiler,
  AR_aarch64_apple_darwin: emptyCompiler,
};

/** Runs `cargo COMMAND` for `target`, with `variables` added. Clippy is the workspace's compiler, and denies warnings. */
export function crossCargo(target, [command, ...args], variables = {}) {
  prepare(target);
  const linting = { RUSTC_WORKSPACE_WRAPPER: path.join(usr, 'bin', 'clippy-driver'), CLIPPY_ARGS: '-Dwarnings' };
  runWith({ env: { ...env, ...linting, ...variables } }, 'cargo', command, '--target', target, ...args);
}

function prepare(target) {
  unpackCompiler();
  const library = path.join(usr, 'lib', 'rustlib', target, 'lib');
  if (!fs.existsSync(library)) buildStandardLibrary(target, library);
}

/** Unpacked and not installed, because the packages conflict with rustup. */
export function unpackCompiler() {
  if (fs.existsSync(env.RUSTC)) return;
  const dependency = (name, pattern) =>
    output('apt-cache', 'depends', name)?.match(pattern)?.[0] ?? fail(`apt does not offer ${name}; use Debian 12`);
  // Both names hold a version, which moves with Debian's updates.
  const runtime = dependency('libstd-rust-web-dev', /libstd-rust-web-\d[\d.]*/);
  installSystemPackages([{ name: 'LLVM', apt: [dependency(runtime, /libllvm\d+/)] }]);

  const cwd = emptyFolder('download');
  const packages = ['rustc-web', 'rust-web-src', 'rust-web-clippy', 'libstd-rust-web-dev', runtime];
  runWith({ cwd }, 'apt-get', 'download', ...packages);
  for (const file of fs.readdirSync(cwd)) runWith({ cwd }, 'dpkg', '--extract', file, 'unpacked');
  fs.renameSync(path.join(cwd, 'unpacked'), toolchain);
  fs.rmSync(cwd, { recursive: true });
}

function buildStandardLibrary(target, library) {
  const cwd = emptyFolder('std');
  const manifest = '[package]\nname = "empty"\nedition = "2024"\n[lib]\npath = "lib.rs"\n[workspace]\n';
  fs.writeFileSync(path.join(cwd, 'Cargo.toml'), `${manifest}[profile.release]\nopt-level = 0\ncodegen-units = 1\n`);
  fs.writeFileSync(path.join(cwd, 'lib.rs'), '');
  const unstable = { RUSTC_BOOTSTRAP: '1', RUSTFLAGS: '-Zforce-unstable-if-unmarked', CARGO_TARGET_DIR: cwd };
  const options = { cwd, env: { ...env, ...unstable } };
  const [command, crates] = [target === WINDOWS ? 'build' : 'check', 'std,panic_unwind,panic_abort,test'];
  runWith(options, 'cargo', command, '--release', `-Zbuild-std=${crates}`, '--target', target);

  const built = path.join(cwd, target, 'release', 'deps');
  for (const name of fs.readdirSync(built).filter((name) => !/^lib(?!empty-).*\.(rlib|rmeta)$/.test(name)))
    fs.rmSync(path.join(built, name), { recursive: true });
  for (const name of target === WINDOWS ? ['rsbegin', 'rsend'] : []) {
    const source = path.join(usr, 'lib/rustlib/src/rust/library/rtstartup', `${name}.rs`);
    runWith(options, env.RUSTC, '--target', target, '--emit=obj', '-o', path.join(built, `${name}.o`), source);
  }
  fs.mkdirSync(path.dirname(library), { recursive: true });
  fs.renameSync(built, library);
  fs.rmSync(cwd, { recursive: true });
}

function emptyFolder(name) {
  const folder = path.join(crossFolder, name);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  return folder;
}
