import {
  Ban,
  CircleAlert,
  CircleCheck,
  CircleDashed,
  CirclePause,
  CircleSlash,
  Clock,
  History,
  TriangleAlert,
} from '@lucide/svelte';
import type { Look } from '../../components/Status.svelte';
import type { NodeOutcome, NodeOutline, NodeResult } from '../../generated';
import { formatDuration } from '../../lib/format';
import { nowToTheSecond } from '../../stores/clock';
import type { GraphJob } from '../../stores/graph-job.svelte';

const OUTCOMES: Record<NodeOutcome, Look> = {
  failed: { word: 'Failed', icon: CircleAlert, tone: 'danger' },
  succeeded: { word: 'Succeeded', icon: CircleCheck, tone: 'good' },
  warnings: { word: 'With warnings', icon: TriangleAlert, tone: 'warning' },
  'up-to-date': { word: 'Up to date', icon: History, tone: 'good' },
  skipped: { word: 'Skipped', icon: CircleSlash, tone: 'muted' },
  held: { word: 'Held', icon: CirclePause, tone: 'muted' },
  cancelled: { word: 'Cancelled', icon: Ban, tone: 'muted' },
};

export function lookOfNode({ name, heldBy, unknownTasks }: NodeOutline, job: GraphJob | undefined): Look {
  const result = job?.results.get(name);
  if (result && hidesErrors(result)) return { word: 'With errors', icon: TriangleAlert, tone: 'warning' };
  if (result) return OUTCOMES[result.outcome];
  if (job?.running.has(name)) return { word: 'Running', tone: 'accent' };
  if (heldBy) return OUTCOMES.held;
  if (unknownTasks.length > 0) return { word: 'Cannot run', icon: CircleAlert, tone: 'danger' };
  return job?.active
    ? { word: 'Waiting', icon: Clock, tone: 'muted' }
    : { word: 'Not run', icon: CircleDashed, tone: 'muted' };
}

/** It passed here, and would fail on Horde. */
export function hidesErrors({ outcome, errors }: NodeResult): boolean {
  return outcome === 'succeeded' && errors > 0;
}

/** How long a node has run or ran; empty if it never started. */
export function timeOf({ name }: NodeOutline, job: GraphJob | undefined): string {
  const since = job?.running.get(name);
  const seconds = since ? (nowToTheSecond() - since) / 1000 : job?.results.get(name)?.seconds;
  if (!seconds) return '';
  return seconds < 1 ? '<1 s' : formatDuration(Math.round(seconds));
}

/** As in "1 failed · 4 skipped". */
export function tally(results: NodeResult[]): string {
  const parts = Object.entries(OUTCOMES).flatMap(([outcome, { word }]) => {
    const amount = results.filter((it) => it.outcome === outcome).length;
    return amount > 0 ? `${amount.toLocaleString('en')} ${word.toLowerCase()}` : [];
  });
  return parts.join(' · ') || 'No node was started';
}
