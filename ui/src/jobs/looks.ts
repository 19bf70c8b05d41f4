import { Ban, CircleAlert, CircleCheck, CirclePause, Clock } from '@lucide/svelte';
import type { Look } from '../components/Status.svelte';
import { ENDINGS } from '../lib/wording';
import type { Job } from '../stores/job.svelte';

export function lookOf({ state, paused, verb }: Job): Look {
  if (state.kind === 'queued') return { word: 'Queued', icon: Clock, tone: 'muted' };
  if (state.kind === 'done') return { word: ENDINGS[verb].done, icon: CircleCheck, tone: 'good' };
  if (state.kind === 'failed') return { word: ENDINGS[verb].failed, icon: CircleAlert, tone: 'danger' };
  if (state.kind === 'cancelled') return { word: 'Cancelled', icon: Ban, tone: 'muted' };
  return paused ? { word: 'Paused', icon: CirclePause, tone: 'muted' } : { word: verb, tone: 'accent' };
}
