// A temporary Wine prefix, with a HOME of its own.
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { root, runWith } from './commands.js';

export const MINGW = 'x86_64-w64-mingw32-gcc';

/** The variables that run Wine in the prefix below `folder`. */
export function wineVariables(folder) {
  return {
    WINEPREFIX: path.join(folder, 'prefix'),
    // Debian's Wine finds its server here. Another folder would start a second one, with a registry of its own.
    TMPDIR: folder,
    WINEDEBUG: '-all',
    // Otherwise Wine offers to download Mono and Gecko, and adds menus to the desktop.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
    LC_ALL: 'C.UTF-8',
  };
}

/** Makes a prefix that lasts until this process ends, and returns its folder. */
export function startWine() {
  const folder = fs.mkdtempSync(path.join(tmpdir(), 'turnkey-wine-'));
  const env = { PATH: process.env.PATH, HOME: folder, ...wineVariables(folder) };
  // Wine's services would hold our pipes open.
  const quiet = { env, stdio: 'ignore' };
  process.on('exit', () => {
    for (const option of ['--kill', '--wait']) spawnSync('wineserver', [option], quiet);
    fs.rmSync(folder, { recursive: true, force: true });
  });
  fs.mkdirSync(env.WINEPREFIX);
  runWith(quiet, 'wine', 'wineboot', '--init');
  // Wine stops its services with its last program, and takes seconds to start them again. This one waits for input.
  const idle = spawn('wine', ['cmd'], { env, stdio: ['pipe', 'ignore', 'ignore'] });
  idle.stdin.unref();
  idle.unref();

  const library = path.join(env.WINEPREFIX, 'drive_c/windows/system32/bcryptprimitives.dll');
  const source = path.join(root, 'scripts', 'bcryptprimitives.c');
  if (!fs.existsSync(library)) runWith({}, MINGW, '-shared', '-o', library, source, '-ladvapi32');
  return folder;
}
