// libimobiledevice's tools.
import { quoted, standIn } from './tools.js';

/** Connects `devices`, each { id, name, type, version } and perhaps `onNetwork` or `untrusted`. */
export function connectApple(box, ...devices) {
  const ids = (wanted) =>
    devices.filter(({ onNetwork = false }) => onNetwork === wanted).map(({ id }) => `echo ${id};`);
  standIn(box, 'idevice_id', `case "$1" in -l) ${ids(false).join(' ')} true;; -n) ${ids(true).join(' ')} true;; esac`);

  // As with the real tools, a network device is found only with -n.
  const aimed = (answer) => {
    const cases = devices.map((device) => `"-u ${device.id}${device.onNetwork ? ' -n' : ''}"*) ${answer(device)};;`);
    return `case "$*" in\n${cases.join('\n')}\n*) echo 'ERROR: Device not found!' >&2; exit 1;;\nesac`;
  };
  standIn(box, 'ideviceinfo', aimed(information));
  standIn(
    box,
    'idevicediagnostics',
    aimed(() => 'true'),
  );
}

function information({ name, type, version, untrusted }) {
  if (untrusted) return `echo 'ERROR: Could not connect to lockdownd: Pairing dialog response pending' >&2; exit 1`;
  return `echo ${quoted(`DeviceName: ${name}\nProductType: ${type}\nProductVersion: ${version}`)}`;
}
