import type { Device, Package, Target } from '../generated';
import { deployPrompt, type BuildChoice } from './deploy-prompt.svelte';
import { DeviceJob } from './device-job.svelte';

/** A game's build on its way to one device. */
export class DeployJob extends DeviceJob {
  readonly verb = 'Installing';
  readonly #choice: BuildChoice;

  constructor(target: Target, address: string, step: { device: Device; package: Package }, choice: BuildChoice) {
    super(target, address, step.device, step.package.name);
    this.#choice = choice;
  }

  askAgain() {
    deployPrompt.current = { devices: [this.device], initial: this.#choice };
  }
}
