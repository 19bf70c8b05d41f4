// Programs at the front of a sandbox's PATH. Each records its arguments, then runs a piece of shell.
import fs from 'node:fs';

const SEPARATOR = '\x1f';

export const quoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/** Puts the program `name` on the PATH of `box`, in place of any other, and returns its path. */
export function standIn(box, name, body) {
  const record = `printf '%s\\n' "$(printf '%s${SEPARATOR}' "$@")" >> ${quoted(box.path(`tools/logs/${name}`))}`;
  box.write({ 'tools/logs/': '', [`tools/${name}`]: { content: `#!/bin/sh\n${record}\n${body}\n`, mode: 0o755 } });
  return box.path(`tools/${name}`);
}

/** The arguments of each run of a stand-in so far. */
export function callsOf(box, name) {
  const log = box.path(`tools/logs/${name}`);
  const lines = fs.existsSync(log) ? fs.readFileSync(log, 'utf8').split('\n').filter(Boolean) : [];
  return lines.map((line) => line.split(SEPARATOR).slice(0, -1));
}

/** Hides the machine's own device tools, so that a phone on a developer's desk is never listed, let alone flashed. */
export function hideRealDevices(box) {
  standIn(box, 'adb', `[ "$1" = devices ] && echo 'List of devices attached'`);
  standIn(box, 'fastboot', '[ "$1" = devices ]');
  standIn(box, 'idevice_id', 'true');
  standIn(box, 'ideviceinfo', 'false');
  standIn(box, 'idevicediagnostics', 'false');
}

/** Makes a tool that never answers. */
export const hang = (box, name) => standIn(box, name, 'exec sleep 300');

/** Leaves `box` without these tools, by taking the system's folders off its PATH too. */
export function uninstall(box, ...names) {
  for (const name of names) fs.rmSync(box.path(`tools/${name}`));
  box.env.PATH = box.path('tools');
}
