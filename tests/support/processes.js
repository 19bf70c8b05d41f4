// Running programs without blocking, so that a server in the test's own process can answer them.
import { spawn } from 'node:child_process';
import { built } from '../../scripts/commands.js';

export const binary = built('turnkey');

// Only so that a hang fails one test and not the whole run.
const GIVE_UP_MS = 120_000;

/**
 * Starts a program. `done` resolves to { status, signal, stdout, stderr }, and `printed(pattern)` as soon as either
 * stream matches. Standard input stays open only with `interactive`.
 */
export function start(program, args, { interactive = false, ...options } = {}) {
  const child = spawn(program, args, { timeout: GIVE_UP_MS, killSignal: 'SIGKILL', ...options });
  if (!interactive) child.stdin.end();

  const text = { stdout: '', stderr: '' };
  for (const stream of Object.keys(text))
    child[stream].setEncoding('utf8').on('data', (data) => (text[stream] += data));

  const done = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, ...text }));
  });
  const printed = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(text.stdout + text.stderr) && resolve();
      for (const stream of Object.keys(text)) child[stream].on('data', look);
      done.then(() => reject(new Error(`ended without printing ${pattern}:\n${text.stdout}${text.stderr}`)), reject);
      look();
    });
  return { child, done, printed };
}

/** Runs a tool that must succeed, and returns what it prints. */
export async function tool(program, args, options) {
  const { status, stdout, stderr } = await start(program, args, options).done;
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} ended with ${status}:\n${stderr}`);
  return stdout;
}

/** Waits for something that a running program brings about without announcing it. */
export async function until(condition) {
  const deadline = Date.now() + GIVE_UP_MS;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
}
