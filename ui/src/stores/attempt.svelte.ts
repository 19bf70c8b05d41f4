import type { Problem } from '../generated';
import { toProblem } from '../lib/problems';

/** The state of a form's short piece of work: under way, or failed. */
export class Attempt {
  busy = $state(false);
  problem = $state.raw<Problem | null>(null);

  async run(work: () => Promise<void>) {
    if (this.busy) return;
    this.busy = true;
    this.problem = null;
    try {
      await work();
    } catch (error) {
      this.problem = toProblem(error);
    }
    this.busy = false;
  }
}
