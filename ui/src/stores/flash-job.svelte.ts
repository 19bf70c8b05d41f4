import type { Flash, FlashRequest, Target } from '../generated';
import { Job } from './job.svelte';

/** One device's share of a flash. */
export class FlashJob extends Job {
  readonly verb = 'Flashing';
  readonly address: string;
  readonly flash: Flash;

  constructor(target: Target, address: string, flash: Flash) {
    super(target, flash.device.name, `${address} · ${flash.package.version}`);
    this.address = address;
    this.flash = flash;
  }

  /** What asks for the same again. A failed flash may leave the new version on a device that is not whole. */
  get request(): FlashRequest {
    return { devices: [this.address], version: this.flash.package.version, wipe: this.flash.wipe, force: true };
  }
}
