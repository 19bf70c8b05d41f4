// The device's files, as adb's sync service and the shell's file commands see them.
import { posix } from 'node:path';

const [FILE, FOLDER] = [0o100644, 0o040771];
const WRITABLE = /^\/(sdcard|data\/local\/tmp)\//;

export class Storage {
  /** Each file's bytes, and each folder's mode, by path. */
  files = new Map();
  folders = new Map(['/sdcard', '/data/local/tmp'].map((path) => [path, '771']));

  put(path, bytes) {
    this.makeFolder(posix.dirname(path));
    this.files.set(path, Buffer.from(bytes));
  }

  makeFolder(path) {
    for (let at = path; at !== '/' && !this.folders.has(at); at = posix.dirname(at)) this.folders.set(at, '770');
  }

  /** The files at any depth in `folder`, as a tree. */
  below(folder) {
    const inside = [...this.files].filter(([path]) => path.startsWith(`${folder}/`));
    return Object.fromEntries(inside.map(([path, bytes]) => [path.slice(folder.length + 1), bytes]));
  }

  /** What a file command prints, which is nothing if it works; undefined for any other program. */
  run(program, words) {
    const flags = words.filter((word) => word.startsWith('-')).join('');
    const [first, second] = words.filter((word) => !word.startsWith('-')).map(posix.normalize);
    const lacks = (path) => `${program}: '${path}': No such file or directory\n`;
    switch (program) {
      case 'rm':
        if (this.folders.has(first) && !flags.includes('r')) return `rm: ${first}: Is a directory\n`;
        for (const all of [this.files, this.folders])
          for (const path of all.keys()) if (`${path}/`.startsWith(`${first}/`)) all.delete(path);
        return '';
      case 'mkdir':
        if (!WRITABLE.test(first)) return `mkdir: '${first}': Read-only file system\n`;
        if (!flags.includes('p') && !this.folders.has(posix.dirname(first))) return lacks(first);
        this.makeFolder(first);
        return '';
      case 'mv': {
        const folder = second.replace(/\/$/, '');
        if (!this.files.has(first)) return lacks(first);
        if (!this.folders.has(folder)) return lacks(second);
        this.put(`${folder}/${posix.basename(first)}`, this.files.get(first));
        this.files.delete(first);
        return '';
      }
      case 'chmod':
        if (!this.folders.has(second)) return lacks(second);
        this.folders.set(second, first);
        return '';
    }
  }
}

/** The part of the `sync:` service that `adb push` uses. Each request is four letters, a length, and that many bytes. */
export async function serveSync(device, stream) {
  const { storage } = device;
  const reply = (id, numbers, text = '') =>
    stream.write(Buffer.concat([Buffer.from(id), Buffer.from(Uint32Array.from(numbers).buffer), Buffer.from(text)]));
  const next = async () => {
    const header = await stream.read(8);
    const id = header.toString('latin1', 0, 4);
    return { id, body: await stream.read(id === 'DONE' ? 0 : header.readUInt32LE(4)) };
  };

  for (let request = await next(); ['STAT', 'SEND'].includes(request.id); request = await next()) {
    const path = String(request.body).replace(/,\d+$/, '');
    if (request.id === 'STAT') {
      const mode = storage.files.has(path) ? FILE : storage.folders.has(path) ? FOLDER : 0;
      await reply('STAT', [mode, storage.files.get(path)?.length ?? 0, mode && 1]);
      continue;
    }
    const pieces = [];
    for (let piece = await next(); piece.id === 'DATA'; piece = await next()) pieces.push(piece.body);
    await device.beforeWrite(posix.basename(path));
    const refusal = refusalOf(device, path);
    if (refusal) return reply('FAIL', [refusal.length], refusal);
    storage.put(path, Buffer.concat(pieces));
    device.history.push(`push ${path}`);
    await reply('OKAY', [0]);
  }
}

function refusalOf({ guardsAppFolders, isFull }, path) {
  if (!WRITABLE.test(path)) return "couldn't create file: Read-only file system";
  if (guardsAppFolders && path.startsWith('/sdcard/Android/')) return 'secure_mkdirs failed: Operation not permitted';
  if (isFull) return 'write failed: No space left on device';
}
