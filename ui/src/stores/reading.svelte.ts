import type { Problem } from '../generated';
import { toProblem } from '../lib/problems';

/** The latest answer to one question. The old one stays while a new one is awaited, and an overtaken one is dropped. */
export class Reading<Value> {
  value = $state.raw<Value | null>(null);
  problem = $state.raw<Problem | null>(null);
  readonly #ask: () => Promise<Value>;
  #request = 0;

  constructor(ask: () => Promise<Value>) {
    this.#ask = ask;
  }

  read = async () => {
    const request = ++this.#request;
    try {
      const value = await this.#ask();
      if (request === this.#request) [this.value, this.problem] = [value, null];
    } catch (error) {
      if (request === this.#request) this.problem = toProblem(error);
    }
  };
}
