import {
  CircleArrowDown,
  CircleArrowUp,
  CircleCheck,
  CircleHelp,
  LifeBuoy,
  LockKeyhole,
  Unplug,
  Wrench,
} from '@lucide/svelte';
import type { Look } from '../../components/Status.svelte';
import type { DeviceAction, DeviceReport, DeviceState, SoftwareStatus } from '../../generated';
import type { DeviceJob } from '../../stores/device-job.svelte';

const STATES: Record<Exclude<DeviceState, 'ready'>, Look> = {
  bootloader: { word: 'Bootloader', icon: Wrench, tone: 'muted' },
  recovery: { word: 'Recovery', icon: LifeBuoy, tone: 'muted' },
  unauthorized: { word: 'Not allowed', icon: LockKeyhole, tone: 'warning' },
  offline: { word: 'Offline', icon: Unplug, tone: 'warning' },
  'no-permission': { word: 'No access', icon: LockKeyhole, tone: 'danger' },
};

const SOFTWARE: Record<SoftwareStatus, Look> = {
  valid: { word: 'Ready', icon: CircleCheck, tone: 'good' },
  'too-old': { word: 'Too old', icon: CircleArrowDown, tone: 'warning' },
  'too-new': { word: 'Too new', icon: CircleArrowUp, tone: 'warning' },
  unknown: { word: 'Unknown', icon: CircleHelp, tone: 'muted' },
};

export const ACTION_LABELS: Record<DeviceAction, string> = {
  reboot: 'Restart',
  'power-on': 'Power on',
  'power-off': 'Power off',
  connect: 'Connect',
  disconnect: 'Disconnect',
};

export function lookOfDevice({ busy, state, status }: DeviceReport): Look {
  if (busy) return { word: 'In use', tone: 'muted' };
  return state === 'ready' ? SOFTWARE[status] : STATES[state];
}

export function describeSoftware({ softwareVersion, status, minSoftware, maxSoftware, update }: DeviceReport): string {
  if (!softwareVersion) return '';
  if (status === 'too-old') return `${softwareVersion}, needs ${minSoftware} or later`;
  if (status === 'too-new') return `${softwareVersion}, needs ${maxSoftware} or earlier`;
  return update ? `${softwareVersion}, ${update} is on offer` : softwareVersion;
}

/** A device drops out of the listing as it restarts or loses its cable, and its progress or failure must not go with it. */
export function asUnplugged({ device }: DeviceJob): DeviceReport {
  const unknown = { softwareVersion: null, minSoftware: null, maxSoftware: null, update: null, problem: null };
  return { ...device, ...unknown, state: 'offline', status: 'unknown', versions: [], actions: [], canDeploy: false };
}
