// The device's end of adb's transport: Android, its recovery, and sideloading.
import { servePackageManager } from './package-manager.js';
import { serveSync } from './storage.js';

const [VERSION, MAX_PAYLOAD] = [0x01000001, 1 << 20];
const [TOKEN, PUBLIC_KEY] = [1, 3];
// The device's name for every stream. The host tells them apart by its own.
const STREAM = 1;

/** Answers one connection of the adb server, whose first four bytes have been read. */
export async function serveAdb(device, socket, read) {
  const send = (command, first, second, text = '') => {
    const [name, payload] = [Buffer.from(command).readUInt32LE(), Buffer.from(text)];
    const sum = payload.reduce((total, byte) => total + byte, 0);
    const header = Uint32Array.of(name, first, second, payload.length, sum, ~name);
    socket.write(Buffer.concat([Buffer.from(header.buffer), payload]));
  };
  const streams = new Map();

  for (let command = 'CNXN'; command; command = (await read(4))?.toString()) {
    const header = await read(20);
    const payload = header && (await read(header.readUInt32LE(8)));
    if (!payload) return;
    const host = header.readUInt32LE(0);

    if (device.silent) continue;
    if (device.unauthorized) {
      if (command === 'CNXN' || host !== PUBLIC_KEY) send('AUTH', TOKEN, 0, Buffer.alloc(20, 7));
    } else if (command === 'CNXN') send('CNXN', VERSION, MAX_PAYLOAD, banner(device));
    else if (command === 'OPEN') {
      const stream = new Stream(host, send);
      streams.set(host, stream);
      serve(device, String(payload).replace(/\0$/, ''), stream);
    } else streams.get(host)?.take(command, payload);
  }
}

function banner({ mode, product, model }) {
  const facts = `ro.product.name=${product};ro.product.model=${model};ro.product.device=${product};features=cmd`;
  return `${mode === 'android' ? 'device' : mode}::${facts}`;
}

class Stream {
  #received = Buffer.alloc(0);
  #unanswered = false;
  #wake = () => {};

  constructor(host, send) {
    this.send = (command, payload) => send(command, STREAM, host, payload);
    this.refuse = () => send('CLSE', 0, host);
  }

  take(command, payload) {
    if (command === 'OKAY') this.#unanswered = false;
    if (command === 'WRTE') {
      this.#received = Buffer.concat([this.#received, payload]);
      this.send('OKAY');
    }
    this.#wake();
  }

  async write(text) {
    if (!text.length) return;
    this.#unanswered = true;
    this.send('WRTE', text);
    await this.#until(() => !this.#unanswered);
  }

  async read(count) {
    await this.#until(() => this.#received.length >= count);
    const bytes = this.#received.subarray(0, count);
    this.#received = this.#received.subarray(count);
    return bytes;
  }

  async #until(condition) {
    while (!condition()) await new Promise((resolve) => (this.#wake = resolve));
  }
}

async function serve(device, request, stream) {
  const [, service, argument] = request.match(/^([^:]*):?(.*)$/s);
  const offered = {
    android: ['shell', 'exec', 'sync', 'reboot'],
    recovery: ['reboot'],
    sideload: ['sideload-host', 'reboot'],
  };
  if (!offered[device.mode]?.includes(service)) return stream.refuse();

  stream.send('OKAY');
  let next;
  if (service === 'reboot') next = argument.replace('-auto-reboot', '') || 'android';
  else if (service === 'sideload-host') next = await sideload(device, stream, ...argument.split(':').map(Number));
  else if (service === 'sync') await serveSync(device, stream);
  else if (service === 'exec') await stream.write(await servePackageManager(device, stream, wordsOf(argument)));
  else if (argument === 'reboot -p') next = 'off';
  else await stream.write(shell(device, argument));
  stream.send('CLSE');
  if (next) device.restart(next);
}

async function sideload(device, stream, size, blockSize) {
  const blocks = [];
  for (let index = 0; index * blockSize < size; index++) {
    await stream.write(String(index).padStart(8, '0'));
    blocks.push(await stream.read(Math.min(blockSize, size - index * blockSize)));
  }
  const applied = await device.write('ota', Buffer.concat(blocks));
  await stream.write(applied ? 'DONEDONE' : 'FAILFAIL');
  return applied ? 'android' : 'recovery';
}

const wordsOf = (line) => line.match(/('[^']*'|[^\s'])+/g).map((word) => word.replaceAll("'", ''));

/** What a command prints. Without the feature shell_v2, no exit code reaches the host. */
function shell(device, line) {
  const properties = {
    'ro.serialno': device.serial,
    'ro.product.device': device.product,
    'ro.product.model': device.model,
    'ro.build.id': device.build,
    'ro.build.version.sdk': device.sdk,
    'ro.product.cpu.abilist': device.abis.join(','),
    'ro.sf.lcd_density': device.density,
    'persist.sys.locale': device.locale,
    'ro.boot.flash.locked': device.locked ? '1' : '0',
    'sys.boot_completed': '1',
  };
  const [program, argument, ...rest] = wordsOf(line);
  if (line === 'dumpsys SurfaceFlinger')
    return `GLES: Lark, OpenGL ES 3.2\r\nGL_OES_EGL_image ${device.glExtensions.join(' ')}\r\n`;
  if (line === 'dumpsys battery')
    return `Current Battery Service state:\n  present: true\n  level: ${device.battery}\n`;
  if (program !== 'getprop')
    return (
      device.storage.run(program, [argument ?? [], rest].flat()) ??
      `/system/bin/sh: ${program}: inaccessible or not found\n`
    );
  if (argument) return `${properties[argument] ?? ''}\r\n`;
  const listed = device.listsProperties ? Object.entries(properties) : [];
  return `${listed.map(([key, value]) => `[${key}]: [${value}]`).join('\n')}\n`;
}
