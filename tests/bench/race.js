// Timing whole processes, ours and each peer's in turn, so that a machine's drift falls on all alike.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { built } from '../../scripts/commands.js';
import { quoted } from '../doubles/tools.js';

export const turnkey = path.join(built('turnkey'), '../../release/turnkey');

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const ours = (box, ...args) => [turnkey, ...box.options, ...args].map(quoted).join(' ');

// Deleting gigabytes keeps some disks busy long after, so nothing is deleted until everything has been timed.
const trash = fs.mkdtempSync(path.join(tmpdir(), 'turnkey-bench-'));
process.on('exit', () => fs.rmSync(trash, { recursive: true, force: true }));

/** Empties Turnkey's cache and library and the peers' output, and leaves the disk nothing to write. */
function reset(box) {
  for (const folder of ['home/.cache', 'home/.local/share/turnkey/sdks', 'cwd'].map((name) => box.path(name))) {
    if (fs.existsSync(folder)) fs.renameSync(folder, path.join(trash, randomUUID()));
  }
  fs.mkdirSync(box.cwd);
  execFileSync('sync', ['-f', box.cwd]);
}

/** The seconds and peak megabytes of a shell command. */
export async function measure(box, command) {
  const report = box.path('tmp/time');
  const env = { ...box.env, PATH: process.env.PATH };
  const started = performance.now();
  const ended = await box.start('/usr/bin/time', ['-f', '%M', '-o', report, 'sh', '-c', command], { env, timeout: 0 })
    .done;
  const seconds = (performance.now() - started) / 1000;
  assert.equal(ended.status, 0, `${command}\n${ended.stdout}${ended.stderr}`);
  return { seconds, megabytes: (Number(fs.readFileSync(report, 'utf8')) * 1024) / 1e6 };
}

/** Runs { name: command or function } for `rounds`; gives each one's seconds by round, and the first's peak memory. */
export async function race(box, rounds, runners, input) {
  const times = Object.fromEntries(Object.keys(runners).map((name) => [name, []]));
  let megabytes = 0;
  for (let round = 0; round < rounds; round++) {
    for (const [index, [name, runner]] of Object.entries(runners).entries()) {
      reset(box);
      // Otherwise whoever runs first pays for reading the input from the disk.
      if (input) await measure(box, `find ${quoted(input)} -type f -exec cat {} + > /dev/null`);
      const result = await (typeof runner === 'string' ? measure(box, runner) : runner());
      times[name].push(result.seconds);
      if (index === 0) megabytes = Math.max(megabytes, result.megabytes);
    }
  }
  reset(box);
  return { times, megabytes };
}

/** For commands of milliseconds, which starting them from here would drown. */
export function quickly(box, command, runs) {
  return async () => {
    const report = box.path('tmp/hyperfine.json');
    const options = ['--shell=none', '--warmup=2', `--runs=${runs}`, `--export-json=${report}`, command];
    await measure(box, `hyperfine ${options.map(quoted).join(' ')}`);
    const { megabytes } = await measure(box, `${command} > /dev/null`);
    return { seconds: JSON.parse(fs.readFileSync(report, 'utf8')).results[0].median, megabytes };
  };
}
