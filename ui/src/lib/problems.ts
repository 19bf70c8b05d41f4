import type { Problem } from '../generated';

export type Remedy = 'retry' | 'refresh' | 'choose-engine' | 'choose-project';

export const REMEDY_LABELS: Record<Remedy, string> = {
  retry: 'Try again',
  refresh: 'Refresh',
  'choose-engine': 'Choose an engine folder…',
  'choose-project': 'Open a project…',
};

/** The button offered with each error code. Any other code gets `retry`. */
const REMEDIES: Record<string, Remedy> = {
  'engine-not-found': 'choose-engine',
  'project-not-found': 'choose-project',
  'no-package': 'refresh',
  'not-found': 'refresh',
};

export function remedyFor(problem: Problem): Remedy {
  return REMEDIES[problem.code] ?? 'retry';
}

export function toProblem(error: unknown): Problem {
  if (isProblem(error)) return error;
  return {
    code: 'internal',
    message: String(error),
    hint: 'this is a fault in Turnkey; if it happens again, please report it',
    found: null,
    needed: null,
  };
}

function isProblem(value: unknown): value is Problem {
  return typeof value === 'object' && value !== null && 'code' in value && 'message' in value && 'hint' in value;
}
