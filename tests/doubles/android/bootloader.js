// The device's end of fastboot over TCP.
import { applySparse, isSparse } from './sparse.js';

export const MAX_DOWNLOAD = 256 * 1024;

const SLOTTED = ['boot', 'system', 'vendor'];
const PARTITIONS = ['bootloader', 'radio', 'userdata', ...SLOTTED.flatMap((name) => [`${name}_a`, `${name}_b`])];

/** Answers one run of fastboot, whose greeting has been read. */
export async function serveFastboot(device, socket, read) {
  const receive = async () => {
    const length = await read(8);
    return length && read(Number(length.readBigUInt64BE()));
  };
  const reply = (text) => {
    const length = Buffer.alloc(8);
    length.writeBigUInt64BE(BigInt(text.length));
    socket.write(Buffer.concat([length, Buffer.from(text)]));
  };

  socket.write('FB01');
  let downloaded;
  for (let packet; (packet = await receive());) {
    const [, command, argument] = String(packet).match(/^([^:]*):?(.*)$/s);
    if (command === 'getvar') {
      const value = variable(device, argument);
      reply(value === undefined ? 'FAILUnknown variable' : `OKAY${value}`);
    } else if (command === 'download') {
      reply(`DATA${argument}`);
      downloaded = await download(parseInt(argument, 16), receive);
      reply('OKAY');
    } else if (command === 'reboot' || command === 'reboot-bootloader') {
      reply('OKAY');
      device.restart(command === 'reboot' ? 'android' : 'bootloader');
    } else reply(await change(device, command, argument, downloaded));
  }
}

async function download(size, receive) {
  const packets = [];
  for (let packet; size > 0 && (packet = await receive()); size -= packet.length) packets.push(packet);
  return Buffer.concat(packets);
}

async function change(device, command, partition, bytes) {
  if (!['flash', 'erase', 'set_active'].includes(command)) return 'FAILunknown command';
  if (device.locked) return 'FAILFlashing is not allowed in Lock State';
  if (command === 'set_active') return 'OKAY';
  if (!PARTITIONS.includes(partition)) return 'FAILno such partition';
  if (command === 'erase') {
    device.erase(partition);
    return 'OKAY';
  }
  device.sparsePieces += Number(isSparse(bytes));
  const content = isSparse(bytes) ? applySparse(bytes, device.partitions[partition]) : bytes;
  return (await device.write(partition, content)) ? 'OKAY' : 'FAILwrite error';
}

function variable(device, query) {
  const [name, partition] = query.split(':');
  const exists = PARTITIONS.includes(partition);
  return {
    product: device.product,
    serialno: device.serial,
    unlocked: device.locked ? 'no' : 'yes',
    'battery-soc-ok': device.battery < 10 ? 'no' : 'yes',
    'version-bootloader': device.firmware.bootloader,
    'version-baseband': device.firmware.radio,
    'max-download-size': `0x${MAX_DOWNLOAD.toString(16)}`,
    'slot-count': '2',
    'current-slot': 'a',
    'is-userspace': 'no',
    'has-slot': SLOTTED.includes(partition) ? 'yes' : exists ? 'no' : undefined,
    'is-logical': exists ? 'no' : undefined,
    'partition-type': exists ? 'raw' : undefined,
    'partition-size': exists ? '0x1000000' : undefined,
  }[name];
}
