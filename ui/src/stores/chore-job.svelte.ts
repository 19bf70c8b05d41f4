import type { Chore, ChoreResult, Target } from '../generated';
import * as backend from '../lib/backend';
import { toProblem } from '../lib/problems';
import type { Verb } from '../lib/wording';
import { Job } from './job.svelte';

export interface ChoreOrder {
  target: Target;
  chore: Chore;
  subject: string;
  detail: string;
  /** The file or folder that it works on. */
  place: string;
}

const VERBS: Record<Chore['kind'], Verb> = {
  check: 'Checking',
  repair: 'Repairing',
  uninstall: 'Removing',
  clean: 'Cleaning',
  lock: 'Locking',
};

/** Work on the library that is not an install. */
export class ChoreJob extends Job {
  readonly verb: Verb;
  readonly order: ChoreOrder;
  result = $state.raw<ChoreResult | null>(null);

  constructor(order: ChoreOrder) {
    super(order.target, order.subject, order.detail);
    this.order = order;
    this.verb = VERBS[order.chore.kind];
  }

  /** `settle` runs before the ending is shown, so that no row flashes its old state. */
  async run(settle: () => Promise<void>) {
    this.state = { kind: 'planning' };
    const ending = await this.#work().catch((error: unknown) => ({ result: null, error: toProblem(error) }));
    await settle();
    this.result = ending?.result ?? null;
    if (ending) this.end({ error: ending.error, log: null });
    else this.state = { kind: 'cancelled' };
  }

  /** Gives nothing if it was called off before it began. */
  async #work() {
    const id = await backend.planChore(this.target, this.order.chore);
    if (this.state.kind === 'cancelling') return void (await backend.discardPlan(id));
    this.state = { kind: 'running', id, part: 0 };
    const result = await backend.runChore(id, (event) => this.note(event));
    return { result, error: result.kind === 'inspected' ? result.error : null };
  }
}
