import type { Diagnostic, Event, Package, Phase, Problem, Target } from '../generated';
import * as backend from '../lib/backend';
import { toProblem } from '../lib/problems';
import { RateMeter } from '../lib/rate';

export type JobState =
  | { kind: 'planning' }
  | { kind: 'confirming'; folders: string[]; answer: (replace: boolean) => void }
  | { kind: 'running'; id: number }
  | { kind: 'cancelling' }
  | { kind: 'done' }
  | { kind: 'failed'; problem: Problem }
  | { kind: 'cancelled' };

export interface Progress {
  phase: Phase;
  done: number;
  total: number | null;
  bytesPerSecond: number | null;
}

export interface InstallOrder {
  target: Target;
  platform: string;
  package: Package;
  /** Install even though the platform already has a valid SDK or this very package. */
  force: boolean;
}

const OUTPUT_LINES_KEPT = 200;

/** One package's way from the click to one of three endings. */
export class InstallJob {
  readonly order: InstallOrder;
  state = $state.raw<JobState>({ kind: 'planning' });
  progress = $state.raw<Progress | null>(null);
  waitingFor = $state<string | null>(null);
  output = $state.raw<string[]>([]);
  warnings = $state.raw<Diagnostic[]>([]);
  #rate = new RateMeter();

  constructor(order: InstallOrder) {
    this.order = order;
  }

  get active(): boolean {
    return !['done', 'failed', 'cancelled'].includes(this.state.kind);
  }

  /** `settle` runs before the ending is shown, so that no row flashes its old status. */
  async run(settle: () => Promise<void>) {
    const ending = await this.#install().catch((error: unknown) => endingFor(toProblem(error)));
    await settle();
    this.state = ending;
  }

  cancel() {
    const { state } = this;
    if (!this.active) return;
    this.state = { kind: 'cancelling' };
    if (state.kind === 'confirming') state.answer(false);
    if (state.kind === 'running') void backend.cancelInstall(state.id);
  }

  async #install(): Promise<JobState> {
    const { target, platform, package: item, force } = this.order;
    const request = { platforms: [platform], packageType: item.type, version: item.version, force };
    const preview = await backend.planInstall(target, request);
    const folders = preview.plan.steps.flatMap(({ action }) =>
      action.kind === 'install' && action.replacesForeignFolder ? [action.destination] : [],
    );
    const replaces = folders.length > 0;
    if (this.state.kind === 'cancelling' || (replaces && !(await this.#confirm(folders)))) {
      await backend.cancelInstall(preview.id);
      return { kind: 'cancelled' };
    }

    this.state = { kind: 'running', id: preview.id };
    const results = await backend.runInstall(preview.id, replaces, (event) => this.#note(event));
    const problem = results.find((it) => it.error)?.error;
    return problem ? endingFor(problem) : { kind: 'done' };
  }

  #confirm(folders: string[]): Promise<boolean> {
    return new Promise((answer) => (this.state = { kind: 'confirming', folders, answer }));
  }

  #note(event: Event) {
    switch (event.kind) {
      case 'phase':
        this.#rate = new RateMeter();
        this.waitingFor = null;
        this.progress = { phase: event.phase, done: 0, total: event.total, bytesPerSecond: null };
        break;
      case 'progress': {
        const bytesPerSecond = this.#rate.record(performance.now(), event.done);
        this.waitingFor = null;
        this.progress &&= { ...this.progress, done: event.done, bytesPerSecond };
        break;
      }
      case 'output':
        this.output = [...this.output, event.line].slice(-OUTPUT_LINES_KEPT);
        break;
      case 'waiting':
        this.waitingFor = event.reason;
        break;
      case 'warning':
        this.warnings = [...this.warnings, event.diagnostic];
        break;
    }
  }
}

function endingFor(problem: Problem): JobState {
  return problem.code === 'cancelled' ? { kind: 'cancelled' } : { kind: 'failed', problem };
}
