import { createSubscriber } from 'svelte/reactivity';

const watch = createSubscriber((update) => {
  const timer = setInterval(update, 30_000);
  return () => clearInterval(timer);
});

/** The time, read again now and then so that an age on the screen keeps up. */
export function now(): number {
  watch();
  return Date.now();
}
