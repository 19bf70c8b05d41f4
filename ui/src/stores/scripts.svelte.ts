import { SvelteMap } from 'svelte/reactivity';
import type { GraphQuery, Target } from '../generated';
import type { RunSettings } from './graph-job.svelte';
import { jobs } from './jobs.svelte';
import { navigation } from './navigation.svelte';
import { selection } from './selection.svelte';

/** What the user has chosen for an open BuildGraph script. It is never saved, since an option may be a secret. */
export class Script {
  query: GraphQuery;
  readonly settings = $state<RunSettings>({ parallel: 1, hordeOutcomes: false, resumes: false });

  constructor(query: GraphQuery) {
    this.query = $state.raw(query);
  }
}

/** The script that is open for each engine. */
class Scripts {
  readonly #byEngine = new SvelteMap<string | null, Script>();

  for(target: Target): Script | undefined {
    return this.#byEngine.get(target.engine);
  }

  /** A script that is running opens on that run. */
  open(path: string) {
    const engine = selection.engine?.root ?? null;
    const run = jobs.activeGraph?.order;
    const isRunning = run?.target.engine === engine && run.query.script === path;
    const query = isRunning ? run.query : { script: path, values: [], targets: [], triggers: [] };
    this.#byEngine.set(engine, new Script(query));
    navigation.page = 'Graphs';
  }

  close(target: Target) {
    this.#byEngine.delete(target.engine);
  }
}

export const scripts = new Scripts();
