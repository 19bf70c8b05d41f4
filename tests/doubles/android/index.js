// The real adb and fastboot, cut off from USB and from the user's adb server, with loopback devices to talk to.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { quoted, standIn } from '../tools.js';
import { AndroidDevice } from './device.js';

export { apk, apkSet, GAME, obb } from './builds.js';
export { damaged, factoryZip, imageZip, otaZip } from './packages.js';

const [ADB, FASTBOOT] = ['/usr/bin/adb', '/usr/bin/fastboot'];

/** Gives the sandbox `box` an adb server of its own, until the test `t` ends. */
export async function startAndroid(t, box) {
  const bench = new Bench(box);
  t.after(() => bench.stop());
  await bench.start();
  return bench;
}

class Bench {
  #box;
  #server;
  #devices = [];
  #replugging = Promise.resolve();

  constructor(box) {
    this.#box = box;
  }

  async start() {
    const box = this.#box;
    Object.assign(box.env, { ADB_MDNS: '0', ADB_EMU: '0', ADB_USB: '0' });
    // Another test may take the port between its being chosen and being used.
    for (let tries = 0; !(await this.#startServer()); tries++) if (tries === 5) throw new Error('adb did not start');

    // To pass for a USB device, one is renamed on the way in and out. `fastboot devices` would scan the real bus.
    box.write({ 'usb/addresses/': '', 'usb/bootloaders/': '', 'usb/names.sed': '' });
    const usb = quoted(box.path('usb'));
    const aim = (prefix) =>
      `if [ "$1" = -s ] && [ -f ${usb}/addresses/"$2" ]; then\n` +
      `  read -r address < ${usb}/addresses/"$2"; shift 2; set -- -s "${prefix}$address" "$@"\nfi`;
    const listAdb = `[ "$1" = devices ] && { ${ADB} "$@" | sed -f ${usb}/names.sed; exit; }`;
    const listFastboot = `[ "$1" = devices ] && { ls ${usb}/bootloaders | sed 's/$/\tfastboot/'; exit; }`;
    standIn(box, 'adb', [listAdb, aim(''), `exec ${ADB} "$@"`].join('\n'));
    standIn(box, 'fastboot', [listFastboot, aim('tcp:'), `exec ${FASTBOOT} "$@"`].join('\n'));
  }

  async stop() {
    for (const device of this.#devices) device.close();
    await this.#replugging;
    if (this.#server?.kill('SIGKILL')) await once(this.#server, 'exit');
  }

  /** A device that nothing is connected to yet; see AndroidDevice for `options`. */
  async create(options) {
    const serial = `LARK${String(this.#devices.length + 1).padStart(4, '0')}`;
    const device = new AndroidDevice({ serial, ...options });
    this.#devices.push(device);
    await device.listen();
    return named(device, device.mode === 'bootloader' ? `tcp:${device.address}` : device.address);
  }

  /** A device on the network. Its `id` is its address, and its `target` is that as Turnkey takes it. */
  async connect(options) {
    const device = await this.create(options);
    const { env } = this.#box;
    if (device.mode !== 'bootloader') await this.#attach(device);
    else env.User_FastbootAddresses = [env.User_FastbootAddresses, device.id].filter(Boolean).join(',');
    return device;
  }

  /** A device as if on USB: its `id` is its serial number, and each tool finds it by itself after a restart. */
  async plugIn(options) {
    const device = await this.create(options);
    const { serial, address } = device;
    this.#box.write({ [`usb/addresses/${serial}`]: `${address}\n` });
    fs.appendFileSync(this.#box.path('usb/names.sed'), `s/^${address} /${serial} /\n`);
    const replug = () => (this.#replugging = this.#replugging.then(() => this.#replug(device)));
    device.on('mode', replug);
    await replug();
    return named(device, serial);
  }

  async #replug(device) {
    if (!fs.existsSync(this.#box.root)) return;
    const marker = this.#box.path(`usb/bootloaders/${device.serial}`);
    if (device.mode === 'bootloader') return fs.writeFileSync(marker, '');
    fs.rmSync(marker, { force: true });
    // Either fails if the device has moved on meanwhile, and that move is next in the queue.
    await this.#adb(device.mode === 'off' ? 'disconnect' : 'connect', device.address).catch(() => {});
  }

  /** `adb connect` takes ten seconds to give up on a device that does not let it in, but lists it at once. */
  async #attach({ address, silent, unauthorized }) {
    const connecting = this.#adb('connect', address);
    if (!silent && !unauthorized) return connecting;
    connecting.catch(() => {});
    const line = `${address}\t${silent ? 'offline' : 'unauthorized'}`;
    for (let tries = 0; !(await this.#adb('devices')).stdout.includes(line); tries++) {
      if (tries === 400) throw new Error(`adb never listed ${line}`);
      await sleep(20);
    }
  }

  #adb(...args) {
    return promisify(execFile)(ADB, args, { env: this.#box.env });
  }

  /** Starts the server as a child, not a daemon, and resolves to whether it is listening. */
  async #startServer() {
    const probe = net.createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const { port } = probe.address();
    await once(probe.close(), 'close');

    const env = Object.assign(this.#box.env, { ANDROID_ADB_SERVER_PORT: String(port) });
    const args = ['-L', `tcp:${port}`, 'fork-server', 'server', '--reply-fd', '3'];
    this.#server = spawn(ADB, args, { env, stdio: ['ignore', 'ignore', 'ignore', 'pipe'] });
    await once(this.#server, 'spawn');
    for await (const reply of this.#server.stdio[3]) return String(reply).startsWith('OK');
    return false;
  }
}

const named = (device, id) => Object.assign(device, { id, target: `Android@${id}` });
