// Packing programs that are built already. The settings lie apart from tauri.conf.json, because there the command
// line would have to be staged before the app could even compile.
import fs from 'node:fs';
import path from 'node:path';
import { built, fail, output, root, run } from './commands.js';

/** Returns the folder that holds the bundles. */
export function bundle(profile) {
  const turnkey = built('turnkey', profile);
  const [staged, bundles] = [path.join(root, 'target', 'staged'), path.join(path.dirname(turnkey), 'bundle')];
  for (const folder of [staged, bundles]) fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(staged, { recursive: true });

  const host = output('rustc', '--print', 'host-tuple').trim();
  fs.copyFileSync(turnkey, path.join(staged, `turnkey-${host}${path.extname(turnkey)}`));
  for (const shell of ['bash', 'zsh', 'fish']) {
    const script = output(turnkey, 'completions', shell) ?? fail(`\`turnkey completions ${shell}\` failed`);
    fs.writeFileSync(path.join(staged, `completions.${shell}`), script);
  }
  run('npx', 'tauri', 'bundle', '--config', 'packaging/tauri.json', ...(profile === 'debug' ? ['--debug'] : []));
  return bundles;
}
