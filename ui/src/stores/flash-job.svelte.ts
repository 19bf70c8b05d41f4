import type { Flash, Target } from '../generated';
import { DeviceJob } from './device-job.svelte';
import { flashPrompt } from './flash-prompt.svelte';

export class FlashJob extends DeviceJob {
  readonly verb = 'Flashing';
  readonly #flash: Flash;

  constructor(target: Target, address: string, flash: Flash) {
    super(target, address, flash.device, flash.package.version);
    this.#flash = flash;
  }

  /** It is forced, since a failed flash may leave the new version on a device that is not whole. */
  askAgain() {
    const { package: item, wipe } = this.#flash;
    const request = { devices: [this.address], version: item.version, wipe, force: true };
    flashPrompt.current = { target: this.target, request };
  }
}
