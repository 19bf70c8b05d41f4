import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { quoted } from './tools.js';

/** Makes `file` a program that runs the module at `url`. A sandbox's PATH need not lead to Node. */
export function writeLauncher(file, url, ...args) {
  const words = [process.execPath, fileURLToPath(url), ...args].map(quoted);
  fs.writeFileSync(file, `#!/bin/sh\nexec ${words.join(' ')} "$@"\n`, { mode: 0o755 });
  return file;
}
