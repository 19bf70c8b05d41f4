// One Android device on a loopback port, which speaks adb or fastboot according to the mode that it is in.
import { EventEmitter, once } from 'node:events';
import net from 'node:net';
import { serveAdb } from './adbd.js';
import { serveFastboot } from './bootloader.js';
import { stampOf } from './packages.js';
import { readerOf } from './reader.js';
import { Storage } from './storage.js';

const RESTART_MS = 50;

/** Any public field can be given to the constructor or changed later. Emits "mode" when that changes. */
export class AndroidDevice extends EventEmitter {
  serial = 'LARK0001';
  product = 'lark';
  model = 'Lark Pro';
  sdk = '34';
  build = 'AP2A.240805.005';
  abis = ['arm64-v8a', 'armeabi-v7a'];
  density = 420;
  locale = 'en-US';
  glExtensions = ['GL_KHR_texture_compression_astc_ldr'];
  firmware = { bootloader: 'loader-1.0', radio: 'radio-1.0' };
  /** "android", "bootloader", "recovery", "sideload" or "off". */
  mode = 'android';
  battery = 80;
  locked = false;
  unauthorized = false;
  /** It accepts a connection and says nothing. */
  silent = false;
  /** Whether a bare `getprop` prints anything. */
  listsProperties = true;
  /** It takes every write, then starts its old system. */
  fallsBack = false;
  /** The partition at which the cable comes out, and the one whose write fails. */
  unplugAt = null;
  failAt = null;
  /** Android's reason for refusing every install, such as "INSTALL_FAILED_OLDER_SDK". */
  refusesInstall = null;
  hasNewerApp = false;
  /** It refuses adb's pushes below /sdcard/Android, as some do with Android 11; or all of them, for lack of space. */
  guardsAppFolders = false;
  isFull = false;
  /** Awaited before a write, with the name of the partition or pushed file, or "app" for an install. */
  beforeWrite = () => {};

  /** The bytes that each partition has received. */
  partitions = {};
  /** The installed game's APKs, by name. */
  app = null;
  sessions = [];
  storage = new Storage();
  /** Such as "install", "push PATH", "write boot_a", "erase userdata" and "restart bootloader", in order. */
  history = [];
  sparsePieces = 0;

  #server = net.createServer({ noDelay: true }, (socket) => this.#serve(socket));
  #sockets = new Set();
  #starting;

  constructor(options) {
    super();
    Object.assign(this, options);
  }

  async listen() {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.address = `127.0.0.1:${this.#server.address().port}`;
  }

  close() {
    this.removeAllListeners().unplug();
    this.#server.close();
  }

  /** The writes and erasures in its history. */
  get changes() {
    return this.history.filter((event) => !event.startsWith('restart'));
  }

  /** Stops the write of `partition` halfway: `reached` resolves when it is there, and `release` lets it go on. */
  hold(partition) {
    let arrive, release;
    const reached = new Promise((resolve) => (arrive = resolve));
    const released = new Promise((resolve) => (release = resolve));
    this.beforeWrite = (name) => name === partition && (arrive(), released);
    return { reached, release };
  }

  unplug() {
    clearTimeout(this.#starting);
    this.#enter('off');
    for (const socket of this.#sockets) cut(socket);
  }

  restart(mode) {
    this.history.push(`restart ${mode}`);
    this.#enter('off');
    // Ending, unlike destroying, lets the last answer out.
    for (const socket of this.#sockets) socket.end();
    this.#starting = setTimeout(() => this.#start(mode), RESTART_MS);
  }

  /** Resolves to whether the partition was written. */
  async write(partition, bytes) {
    await this.beforeWrite(partition);
    if (partition === this.unplugAt) this.unplug();
    if (this.mode === 'off' || partition === this.failAt) return false;
    if (this.history.at(-1) !== `write ${partition}`) this.history.push(`write ${partition}`);
    this.partitions[partition] = bytes;
    return true;
  }

  erase(partition) {
    this.history.push(`erase ${partition}`);
  }

  #start(mode) {
    // A new bootloader or radio counts only after a restart, as on hardware.
    for (const name of Object.keys(this.firmware))
      this.firmware[name] = stampOf(this.partitions[name]).version ?? this.firmware[name];
    if (mode === 'android' && !this.fallsBack)
      Object.assign(this, stampOf(this.partitions.ota ?? this.partitions.system_a));
    this.#enter(mode);
  }

  #enter(mode) {
    this.mode = mode;
    this.emit('mode');
  }

  async #serve(socket) {
    this.#sockets.add(socket);
    // Hosts drop connections at any moment.
    socket.on('error', () => {}).on('close', () => this.#sockets.delete(socket));
    const read = readerOf(socket);
    const greeting = String(await read(4));
    if (greeting === 'FB01' && this.mode === 'bootloader') await serveFastboot(this, socket, read);
    else if (greeting === 'CNXN' && !['bootloader', 'off'].includes(this.mode)) await serveAdb(this, socket, read);
    // fastboot tries again at once, so an instant refusal would keep a core busy.
    setTimeout(() => cut(socket), RESTART_MS);
  }
}

/** Debian's fastboot never notices an orderly close, only a reset. */
const cut = (socket) => (socket.writable ? socket.resetAndDestroy() : socket.destroy());
