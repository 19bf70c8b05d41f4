const WINDOW_MS = 4000;
const SHORTEST_MS = 300;

/** Speed over the last few seconds, so that it follows a changing network without flickering. */
export class RateMeter {
  #samples: { at: number; done: number }[] = [];

  /** Notes that `done` bytes were finished by time `at`; gives bytes a second once there is enough to tell. */
  record(at: number, done: number): number | null {
    this.#samples.push({ at, done });
    while (at - (this.#samples[1]?.at ?? at) > WINDOW_MS) this.#samples.shift();

    const [oldest] = this.#samples;
    if (!oldest || at - oldest.at < SHORTEST_MS || done <= oldest.done) return null;
    return ((done - oldest.done) * 1000) / (at - oldest.at);
  }
}
