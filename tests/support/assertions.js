import assert from 'node:assert/strict';

/** Asserts that `actual` has these fields. A pattern matches text, an object nests, and other fields are free. */
export function assertFields(actual, expected) {
  assert.ok(matches(actual, expected), `expected ${show(expected)}\nin ${show(actual)}`);
}

/** Asserts that some item of `list` has these fields, and returns it. */
export function assertSome(list, expected) {
  const found = list.find((item) => matches(item, expected));
  assert.ok(found, `expected ${show(expected)}\namong ${show(list)}`);
  return found;
}

/** The diagnostics that a user is bothered with. */
export const complaints = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity !== 'note');

function matches(actual, expected) {
  if (expected instanceof RegExp) return typeof actual === 'string' && expected.test(actual);
  if (expected === null || typeof expected !== 'object') return actual === expected;
  if (actual === null || typeof actual !== 'object') return false;
  if (Array.isArray(expected) && actual.length !== expected.length) return false;
  return Object.entries(expected).every(([key, value]) => matches(actual[key], value));
}

const show = (value) => JSON.stringify(value, (_, item) => (item instanceof RegExp ? String(item) : item), 2);
