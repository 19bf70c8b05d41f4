// What the Drive double holds. As on Drive, only ids are unique, and a name may be any text.
import { createHash } from 'node:crypto';

export const FOLDER = 'application/vnd.google-apps.folder';
const SHORTCUT = 'application/vnd.google-apps.shortcut';
const DOCUMENT = 'application/vnd.google-apps.document';

export class Items {
  byId = new Map();
  /** The root folder of each shared drive. */
  drives = [];
  #children = new Map();
  #clock = Date.UTC(2025, 0, 1);

  /** Adds or replaces files by path, starting with the shared drive's name. A path that ends in / is a folder. */
  put(tree) {
    for (const [path, value] of Object.entries(tree)) {
      const [drive, ...names] = path.split('/');
      const name = names.pop();
      let folder = this.drives.find((root) => root.name === drive) ?? this.addDrive(drive);
      for (const part of names) folder = this.#child(folder, part) ?? this.addFolder(folder, part);
      if (!name) continue;

      const existing = this.#child(folder, name);
      if (existing) this.replace(existing, value.content ?? value);
      else this.addFile(folder, name, value.content ?? value);
    }
  }

  /** The first item at a path. Set `trashed`, `abusive` or `resourceKey` on it, or delete its checksums. */
  at(path) {
    const [drive, ...names] = path.split('/');
    const root = this.drives.find(({ name }) => name === drive);
    return names.reduce((folder, name) => this.#child(folder, name), root);
  }

  addDrive(name) {
    const root = this.addFolder(null, name);
    root.driveId = root.id;
    this.drives.push(root);
    return root;
  }

  /** With a null `parent`, a folder that someone shared from their own Drive. */
  addFolder(parent, name) {
    return this.#add(parent, { name, mimeType: FOLDER });
  }

  addFile(parent, name, content) {
    return this.replace(this.#add(parent, { name, mimeType: 'application/octet-stream' }), content);
  }

  addDocument(parent, name) {
    return this.#add(parent, { name, mimeType: DOCUMENT, size: '1024' });
  }

  addShortcut(parent, name, { id, mimeType, resourceKey }) {
    const shortcutDetails = { targetId: id, targetMimeType: mimeType, targetResourceKey: resourceKey };
    return this.#add(parent, { name, mimeType: SHORTCUT, shortcutDetails });
  }

  /** Uploads new content under the same id. */
  replace(item, value) {
    const content = Buffer.from(value);
    const [md5Checksum, sha256Checksum] = ['md5', 'sha256'].map((kind) =>
      createHash(kind).update(content).digest('hex'),
    );
    const size = String(content.length);
    return Object.assign(item, { content, size, md5Checksum, sha256Checksum, modifiedTime: this.#tick() });
  }

  isTrashed(item) {
    return Boolean(item.trashed) || item.parents.some((id) => this.isTrashed(this.byId.get(id)));
  }

  childrenOf(id) {
    return this.#children.get(id) ?? [];
  }

  #add(parent, fields) {
    const id = `1${createHash('sha1').update(String(this.byId.size)).digest('base64url')}`;
    const place = { parents: parent ? [parent.id] : [], driveId: parent?.driveId };
    const item = { kind: 'drive#file', id, ...place, modifiedTime: this.#tick(), ...fields };
    this.byId.set(id, item);
    this.#children.set(id, []);
    if (parent) this.#children.get(parent.id).push(item);
    return item;
  }

  #child(folder, name) {
    return this.childrenOf(folder.id).find((item) => item.name === name);
  }

  #tick() {
    return new Date((this.#clock += 1000)).toISOString();
  }
}
