import type { PackConditions } from '../generated';

/** The troubles that a pack's fetch is made to meet. They are never saved, so that none is left on by mistake. */
export const imitation = $state<Omit<PackConditions, 'mayUseMetered'>>({ network: 'unmetered', storageFull: false });
