// Real full and read-only disks, mounted where only one command sees them. None of this needs root.
import { binary } from './processes.js';
import { answer } from './sandbox.js';

/** `box.json`, with `folder` as an empty disk of `kib` KiB. Adds `left`, the files that are on it afterwards. */
export function onSmallDisk(box, folder, kib, ...args) {
  return mounted(box, folder, `mount -t tmpfs -o size=${kib}k tmpfs "$0"`, args);
}

/** `box.json`, with `folder` read-only even for root. */
export function onReadOnlyDisk(box, folder, ...args) {
  return mounted(box, folder, 'mount --bind "$0" "$0" && mount -o remount,bind,ro "$0"', args);
}

async function mounted(box, folder, mount, args) {
  box.write({ [`${folder}/`]: '' });
  const script = `${mount} || exit; "$@"; status=$?; find "$0" -type f >"$TMPDIR/left"; exit $status`;
  const command = [binary, ...box.options, '--json', ...args];
  const result = answer(await box.start('unshare', ['-rm', 'sh', '-c', script, box.path(folder), ...command]).done);
  return { ...result, left: box.read('tmp/left').split('\n').filter(Boolean) };
}
