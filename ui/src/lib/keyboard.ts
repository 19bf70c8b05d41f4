/** Moves focus among `items` if the key is an arrow, Home or End, and returns the item that got it. */
export function moveFocus(event: KeyboardEvent, items: Iterable<HTMLElement>): HTMLElement | undefined {
  const list = [...items];
  const current = list.findIndex((item) => item === document.activeElement);
  const targets: Record<string, number> = { ArrowDown: current + 1, ArrowUp: current - 1, Home: 0, End: -1 };
  const target = targets[event.key];
  if (target === undefined) return undefined;

  event.preventDefault();
  const item = list.at(target % list.length);
  item?.focus();
  return item;
}
