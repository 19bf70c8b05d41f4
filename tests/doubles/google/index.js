// Google on loopback: Drive v3 and the OAuth endpoints. See LoopbackServer for its faults and limits.
import fs from 'node:fs';
import path from 'node:path';
import { writeLauncher } from '../launcher.js';
import { LoopbackServer } from '../loopback.js';
import { DriveApi } from './drive.js';
import { Items } from './items.js';
import { OAuth } from './oauth.js';

export { driveError } from './errors.js';
export { READ_ONLY_SCOPE } from './oauth.js';

export const isListing = ({ path }) => path === '/drive/v3/files';
export const isDownload = ({ query }) => query.alt === 'media';
export const isTokenRequest = ({ path }) => path === '/token';

/**
 * Starts the server and points the sandbox `box` at it, with an OAuth client and a browser but nobody signed in.
 * Fill it with `google.items.put({ "Drive name/folder/file": content })`.
 */
export async function startGoogle(t, box, options) {
  const google = await new Google(options).start(t);
  google.attach(box);
  return google;
}

class Google extends LoopbackServer {
  items = new Items();
  oauth = new OAuth(() => this.url);
  drive = new DriveApi(this.items, this.oauth);

  attach(box) {
    this.folder = box.path('google');
    fs.mkdirSync(this.folder, { recursive: true });
    this.clientFile = this.#write('client.json', this.oauth.clientJson());
    const browser = path.join(this.folder, 'browser');
    Object.assign(box.env, {
      TURNKEY_DRIVE_API: `${this.url}/drive/v3/`,
      Studio_GoogleDriveCredentials: this.clientFile,
      BROWSER: writeLauncher(browser, new URL('browser.js', import.meta.url), `${browser}.log`),
    });
  }

  /** Writes a service account's key, and returns its path. */
  keyFile(changes) {
    return this.#write('key.json', { ...this.oauth.serviceAccountJson(), ...changes });
  }

  /** Where the browser ended up each time that it was opened: { url, status, page }. */
  browsed() {
    const log = path.join(this.folder, 'browser.log');
    return fs.existsSync(log) ? fs.readFileSync(log, 'utf8').split('\n').filter(Boolean).map(JSON.parse) : [];
  }

  answer(request) {
    return request.path.startsWith('/drive/v3/') ? this.drive.answer(request) : this.oauth.answer(request);
  }

  #write(name, value) {
    const file = path.join(this.folder, name);
    fs.writeFileSync(file, JSON.stringify(value, null, 2));
    return file;
  }
}
