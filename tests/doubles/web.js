// A file server over HTTP or HTTPS. See LoopbackServer for its faults and limits.
import { createHash } from 'node:crypto';
import { LoopbackServer, ranged } from './loopback.js';

/** What a single sign-on gateway serves in place of any file, with a status that says all is well. */
export const SIGN_IN_PAGE = {
  status: 200,
  headers: { 'content-type': 'text/html; charset=utf-8' },
  body: '<!DOCTYPE html>\n<html><head><title>Sign in</title></head><body><form method="post"></form></body></html>',
};

export const startWeb = (t, options) => new Web(options).start(t);

class Web extends LoopbackServer {
  /** Whether Range is honoured. */
  ranges = true;
  /** Which of "etag" and "last-modified" are sent. */
  validators = ['etag', 'last-modified'];
  /** Whether HEAD is allowed; signed links often forbid it. */
  head = true;
  /** Whether to leave the length unsaid. */
  chunked = false;
  /** The status of a file that is not there. Object stores say 403. */
  missing = 404;
  #files = new Map();
  #clock = Date.UTC(2025, 0, 1);

  /** Adds or replaces files: { "folder/name": content }. */
  put(tree) {
    for (const [name, value] of Object.entries(tree)) {
      const content = Buffer.from(value.content ?? value);
      const etag = `"${createHash('sha1').update(content).digest('hex').slice(0, 16)}"`;
      this.#files.set(`/${name}`, { content, etag, 'last-modified': new Date((this.#clock += 60_000)).toUTCString() });
    }
  }

  /** The requests that were sent some of the file `name`. */
  downloads(name) {
    return this.requests.filter(({ path, sent, status }) => path === `/${name}` && sent > 0 && status < 300);
  }

  answer({ method, path, headers: asked }) {
    if (method === 'HEAD' && !this.head) return { status: 405 };
    const file = this.#files.get(path);
    if (!file) return { status: this.missing, headers: { 'content-type': 'text/html' }, body: '<h1>No such file</h1>' };

    const validators = Object.fromEntries(this.validators.map((name) => [name, file[name]]));
    const current = (value) => Object.values(validators).includes(value);
    if (asked['if-match'] && !current(asked['if-match'])) return { status: 412 };
    if (current(asked['if-none-match'])) return { status: 304, headers: validators };

    const headers = { 'content-type': 'application/octet-stream', ...validators };
    if (this.ranges) headers['accept-ranges'] = 'bytes';
    const partial = this.ranges && (!asked['if-range'] || current(asked['if-range']));
    return { ...ranged(file.content, partial ? asked.range : undefined, headers), chunked: this.chunked };
  }
}
