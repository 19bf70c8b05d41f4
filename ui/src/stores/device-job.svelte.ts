import type { Device, Target } from '../generated';
import { Job } from './job.svelte';

/** One device's share of work on several. */
export abstract class DeviceJob extends Job {
  readonly address: string;
  readonly device: Device;
  /** What it gets: a version of its software, or a build. */
  readonly payload: string;

  constructor(target: Target, address: string, device: Device, payload: string) {
    super(target, device.name, `${address} · ${payload}`);
    this.address = address;
    this.device = device;
    this.payload = payload;
  }

  /** Opens its dialog, since nothing is written to a device without a confirmation. */
  abstract askAgain(): void;
}
