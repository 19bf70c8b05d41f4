// Opens the built app on a sandbox's machine, in a display and under a driver of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { remote } from 'webdriverio';
import { built } from '../../scripts/commands.js';
import { App } from './app.js';

const PATIENCE_MS = 30_000;

// Otherwise GTK starts a message bus and its daemons for every test.
const NO_DESKTOP_SERVICES = { DBUS_SESSION_BUS_ADDRESS: 'disabled:', NO_AT_BRIDGE: '1' };

/** Starts the app, which is closed when the test `t` ends. */
export async function openApp(t, box, application = built('turnkey-desktop')) {
  const children = [];
  let browser;
  const close = async () => {
    await browser?.deleteSession().catch(() => {});
    browser = undefined;
    for (const child of children.splice(0).reverse()) await stop(child);
  };
  box.closers.push(close);
  // The web view writes its caches as it exits, which can be after the sandbox has cleaned up.
  t.after(() => fs.rmSync(box.root, { recursive: true, force: true, maxRetries: 5 }));

  const { xvfb, display } = await startDisplay();
  children.push(xvfb);

  const [port, nativePort] = await freePorts(2);
  const env = environmentOf(box, display);
  const ports = ['--port', String(port), '--native-port', String(nativePort)];
  const driver = await launch('tauri-driver', ports, { env, cwd: box.cwd, stdio: 'ignore' });
  children.push(driver);
  await Promise.all([listening(port), listening(nativePort)]);

  browser = await remote({
    hostname: '127.0.0.1',
    port,
    logLevel: 'silent',
    waitforTimeout: PATIENCE_MS,
    waitforInterval: 50,
    capabilities: { 'tauri:options': { application }, 'wdio:enforceWebDriverClassic': true },
  });
  return new App(browser, env.DISPLAY, close);
}

export async function startDisplay(...options) {
  // Xvfb picks a free display itself and writes its number to the descriptor named.
  const xvfb = await launch('Xvfb', ['-displayfd', '1', '-screen', '0', '1280x800x24', '-nolisten', 'tcp', ...options]);
  const [number] = await once(xvfb.stdout, 'data', { signal: AbortSignal.timeout(PATIENCE_MS) });
  return { xvfb, display: `:${String(number).trim()}` };
}

/** The sandbox's stand-ins come first on PATH, so that the app never runs the machine's own adb. */
export function environmentOf(box, display) {
  return { ...NO_DESKTOP_SERVICES, ...box.env, PATH: `${box.path('tools')}:${process.env.PATH}`, DISPLAY: display };
}

/** Lists an engine where a source build registers itself, so that the app finds it. */
export function register(box, ...folders) {
  const lines = folders.map((folder, index) => `0000000${index}-0000-4000-8000-000000000000=${box.path(folder)}`);
  box.write({ 'home/.config/Epic/UnrealEngine/Install.ini': ['[Installations]', ...lines, ''].join('\n') });
}

/** Each program leads a process group, so that what it starts ends with it. */
export async function launch(program, args, options) {
  const child = spawn(program, args, { detached: true, stdio: ['ignore', 'pipe', 'ignore'], ...options });
  await once(child, 'spawn');
  return child;
}

export async function stop(child) {
  if (child.exitCode !== null || child.signalCode !== null) return;
  process.kill(-child.pid, 'SIGTERM');
  await once(child, 'exit');
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => net.createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function listening(port) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const socket = net.connect(port, '127.0.0.1');
    try {
      await once(socket, 'connect');
      socket.destroy();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}
