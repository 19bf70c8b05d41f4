import type { Device, DeviceList, DeviceReport, Diagnostic, Problem, Target } from '../generated';
import * as backend from '../lib/backend';
import { distinct } from '../lib/lists';
import { toProblem } from '../lib/problems';

const POLL_MS = 2000;

export const addressOf = ({ platform, id }: Device) => `${platform}@${id}`;

/** The connected kits. Each platform is asked apart, so that a tool that hangs delays only its own. */
export class Devices {
  problem = $state.raw<Problem | null>(null);
  readonly #target: Target;
  #platforms = $state.raw<string[] | null>(null);
  #lists = $state.raw<Record<string, DeviceList>>({});
  #isAsking: Record<string, boolean> = {};
  readonly #answers = $derived((this.#platforms ?? []).flatMap((it) => this.#lists[it] ?? []));

  /** The core lists this computer too, which can be neither flashed nor controlled. */
  readonly all: DeviceReport[] = $derived(
    distinct(
      this.#answers.flatMap((it) => it.devices).filter((it) => it.type !== 'Computer'),
      addressOf,
    ),
  );

  readonly diagnostics: Diagnostic[] = $derived(
    distinct(
      this.#answers.flatMap((it) => it.diagnostics),
      (it) => it.message,
    ),
  );

  constructor(target: Target) {
    this.#target = target;
  }

  /** Some platform has yet to answer for the first time. */
  get looking(): boolean {
    return !this.problem && this.#answers.length !== this.#platforms?.length;
  }

  look = async () => {
    try {
      this.#platforms = await backend.devicePlatforms(this.#target);
      this.problem = null;
      await Promise.all(this.#platforms.map((it) => this.#ask(it)));
    } catch (error) {
      this.problem = toProblem(error);
    }
  };

  /** Keeps looking while the window can be seen, until the function that it returns is called. */
  watch = () => {
    void this.look();
    const timer = setInterval(() => document.hidden || this.look(), POLL_MS);
    return () => clearInterval(timer);
  };

  async #ask(platform: string) {
    if (this.#isAsking[platform]) return;
    this.#isAsking[platform] = true;
    try {
      const list = await backend.listDevices(this.#target, platform);
      this.#lists = { ...this.#lists, [platform]: list };
    } finally {
      this.#isAsking[platform] = false;
    }
  }
}
