// What a desktop would do to the window. The tests' display has no window manager, and no message bus unless asked.
import { once } from 'node:events';
import net from 'node:net';
import { tool } from '../support/processes.js';
import { launch, stop } from './harness.js';

const xdotool = ({ display }, ...args) => tool('xdotool', args, { env: { PATH: process.env.PATH, DISPLAY: display } });
const windowOf = async (app) => Number(await xdotool(app, 'search', '--onlyvisible', '--name', '^Turnkey$'));

export async function resize(app, width, height) {
  await xdotool(app, 'windowsize', String(await windowOf(app)), String(width), String(height));
  await app.browser.waitUntil(async () => (await app.browser.execute('return innerWidth')) === width);
}

export const isOpen = (app) => windowOf(app).then(Boolean, () => false);

/** Presses the title bar's close button, which in X11 is a WM_DELETE_WINDOW message. */
export async function pressClose(app) {
  const window = await windowOf(app);
  const socket = net.connect(`/tmp/.X11-unix/X${app.display.slice(1)}`);
  const words = (...numbers) => Buffer.from(new Uint32Array(numbers).buffer);
  const take = async (length) => {
    let bytes;
    while (!(bytes = socket.read(length))) await once(socket, 'readable');
    return bytes;
  };
  const atom = async (name) => {
    const size = Math.ceil(name.length / 4);
    socket.write(Buffer.concat([words(16 | ((2 + size) << 16), name.length), Buffer.from(name)], 8 + 4 * size));
    return (await take(32)).readUInt32LE(8);
  };

  socket.write(words(0x6c | (11 << 16), 0, 0));
  await take(4 * (await take(8)).readUInt16LE(6));
  const message = [33 | (32 << 8), window, await atom('WM_PROTOCOLS'), await atom('WM_DELETE_WINDOW'), 0, 0, 0, 0];
  socket.write(words(25 | (11 << 16), window, 0, ...message));
  // Its answer shows that the server has passed the message on.
  await atom('WM_PROTOCOLS');
  socket.destroy();
}

/** Gives the machine a session bus of its own, which starts no services. */
export async function startBus(t, box) {
  const policy =
    '<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>';
  box.write({ 'bus.conf': `<busconfig><listen>unix:path=${box.path('bus')}</listen>${policy}</busconfig>` });
  const bus = await launch('dbus-daemon', ['--config-file', box.path('bus.conf'), '--print-address']);
  t.after(() => stop(bus));
  box.env.DBUS_SESSION_BUS_ADDRESS = String((await once(bus.stdout, 'data'))[0]).trim();
}
