import { createSubscriber } from 'svelte/reactivity';

function clock(intervalMs: number): () => number {
  const watch = createSubscriber((update) => {
    const timer = setInterval(update, intervalMs);
    return () => clearInterval(timer);
  });
  return () => {
    watch();
    return Date.now();
  };
}

/** The time, read again now and then so that an age on the screen keeps up. */
export const now = clock(30_000);

/** The same, for a time that is shown in seconds. */
export const nowToTheSecond = clock(1000);
