// Fetches whatever a task needs and this machine lacks. With nothing missing, it changes nothing.
import { statSync } from 'node:fs';
import path from 'node:path';
import { fail, onPath, root, run } from './commands.js';
import { needs } from './needs.js';

/** Prepares for building, and for each of `tasks` ("test", "lint", "cross") as well. */
export function setup(...tasks) {
  if (!onPath('cargo')) fail('Rust is not installed; get it from https://rustup.rs');

  const missing = needs
    .filter((need) => ['build', ...tasks].includes(need.for))
    .filter((need) => need.on?.includes(process.platform) ?? true)
    .filter((need) => !need.present());
  installSystemPackages(missing.filter((need) => need.apt));
  for (const need of missing.filter((need) => need.command)) run(...need.command);

  if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) run('npm', 'ci', '--include=dev');
}

export function installSystemPackages(missing) {
  if (missing.length === 0) return;

  const sudo = process.getuid() === 0 ? [] : ['sudo'];
  if (![...sudo, 'apt-get'].every(onPath)) {
    const lines = missing.map((need) => `  ${need.name} (on Debian: ${need.apt.join(' ')})`);
    fail(["install these with your system's package manager, then try again:", ...lines].join('\n'));
  }
  const apt = [...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get'];
  run(...apt, 'update');
  run(...apt, 'install', '--yes', '--no-install-recommends', ...missing.flatMap((need) => need.apt));
}

function modified(file) {
  return statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}
