// Launch to first status on screen, beside an empty Tauri window; then idle memory and CPU. Needs Linux.
//   node tests/bench/app.js [--profile release|debug] [--runs 9] [--idle 20] [--no-build]
import fs from 'node:fs';
import { cpus } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { buildFrontEnd, built, fail, output, run } from '../../scripts/commands.js';
import { entry, studio } from '../support/index.js';
import { environmentOf, launch, register, startDisplay, stop } from '../window/harness.js';

// The first platform's row is selected as soon as there is a status, and crosses this line of the screen.
const ROW = { y: 70, colour: [0xf1, 0xf2, 0xfc], width: 400 };
const GIVE_UP_MS = 60_000;
const SETTLE_MS = 3000;

const { values: options } = parseArgs({
  options: {
    profile: { type: 'string', default: 'release' },
    runs: { type: 'string', default: '9' },
    idle: { type: 'string', default: '20' },
    'no-build': { type: 'boolean', default: false },
  },
});
if (!['release', 'debug'].includes(options.profile)) fail('--profile is release or debug');
if (!(options.runs >= 1 && options.idle > 0)) fail('--runs and --idle are positive numbers');
if (!options['no-build']) {
  buildFrontEnd();
  run('cargo', 'build', '--workspace', '--bins', '--examples', ...(options.profile === 'release' ? ['--release'] : []));
}

const folder = path.resolve(built('turnkey-desktop'), '../..', options.profile);
const subjects = [
  { name: 'Empty Tauri window', program: path.join(folder, 'examples/empty-window'), times: [] },
  { name: 'Turnkey', program: path.join(folder, 'turnkey-desktop'), times: [] },
];

const cleanUps = [];
const box = studio({ after: (step) => cleanUps.push(step) }, entry());
register(box, 'ue');
try {
  // The first round only fills the caches. The two take turns, so that other load falls on both.
  for (let round = 0; round <= options.runs; round++)
    for (const subject of subjects) await opened(subject, (_, ms) => round > 0 && subject.times.push(ms));
  for (const subject of subjects) subject.idle = await opened(subject, measureIdle);
} finally {
  for (const step of cleanUps) await step();
}

console.log(
  `${options.profile} build, ${cpus().length} × ${cpus()[0].model}, Xvfb, median of ${options.runs} launches\n`,
);
console.log('| | On screen | Fastest to slowest | Idle memory (PSS) | Idle CPU (of one core) |\n|---|---|---|---|---|');
for (const { name, times, idle } of subjects) {
  const spread = `${Math.min(...times)} to ${Math.max(...times)} ms`;
  console.log(`| ${name} | ${median(times)} ms | ${spread} | ${idle.megabytes} MB | ${idle.percent}% |`);
}
console.log(`\nTurnkey takes ${(median(subjects[1].times) / median(subjects[0].times)).toFixed(2)}× as long.`);

/** Launches a program on a fresh screen, and calls `then` with its process group and how long it took to show. */
async function opened({ program }, then) {
  const { xvfb, display } = await startDisplay('-fbdir', box.path('tmp'));
  const screen = fs.openSync(box.path('tmp/Xvfb_screen0'));
  let child;
  try {
    const started = performance.now();
    child = await launch(program, [], { env: environmentOf(box, display), cwd: box.cwd, stdio: 'ignore' });
    while (!showsRow(screen)) {
      if (performance.now() - started > GIVE_UP_MS) throw new Error(`${program} showed nothing`);
      await sleep(4);
    }
    return await then(child.pid, Math.round(performance.now() - started));
  } finally {
    fs.closeSync(screen);
    if (child) await stop(child);
    await stop(xvfb);
  }
}

/** Xvfb keeps its screen as an XWD file: a header, a colour map, then blue, green, red and padding for each pixel. */
function showsRow(screen) {
  const read = (length, position) => {
    const bytes = Buffer.alloc(length);
    fs.readSync(screen, bytes, 0, length, position);
    return bytes;
  };
  const header = read(100, 0);
  const [headerSize, lineSize, colours] = [0, 48, 76].map((offset) => header.readUInt32BE(offset));
  const line = read(lineSize, headerSize + colours * 12 + ROW.y * lineSize);
  let matching = 0;
  for (let at = 0; at < lineSize; at += 4)
    if (ROW.colour.every((value, channel) => Math.abs(line[at + 2 - channel] - value) <= 2)) matching++;
  return matching >= ROW.width;
}

async function measureIdle(group) {
  await sleep(SETTLE_MS);
  const before = usage(group);
  await sleep(options.idle * 1000);
  const after = usage(group);
  const seconds = (after.ticks - before.ticks) / Number(output('getconf', 'CLK_TCK'));
  return {
    megabytes: Math.round((after.kibibytes * 1024) / 1e6),
    percent: ((100 * seconds) / options.idle).toFixed(2),
  };
}

/** Of a program and the web view's processes together. */
function usage(group) {
  const total = { ticks: 0, kibibytes: 0 };
  for (const pid of fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    try {
      const fields = fs.readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ').map(Number);
      if (fields[2] !== group) continue;
      total.ticks += fields[11] + fields[12] + fields[13] + fields[14];
      const shares = fs.readFileSync(`/proc/${pid}/smaps`, 'utf8').matchAll(/^Pss: +(\d+)/gm);
      for (const [, size] of shares) total.kibibytes += Number(size);
    } catch (error) {
      // A process may end while it is being read.
      if (!['ENOENT', 'ESRCH'].includes(error.code)) throw error;
    }
  }
  return total;
}

function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];
}
