import { SvelteMap } from 'svelte/reactivity';
import type { GraphEvent, GraphQuery, GraphRunOptions, NodeResult, Target } from '../generated';
import * as backend from '../lib/backend';
import { count, fileName } from '../lib/format';
import { toProblem } from '../lib/problems';
import { Job } from './job.svelte';

export type RunSettings = Pick<GraphRunOptions, 'parallel' | 'hordeOutcomes' | 'resumes'>;

export interface GraphOrder {
  target: Target;
  query: GraphQuery;
  settings: RunSettings;
}

type Line = Extract<GraphEvent, { kind: 'output' }>;

export interface NodeOutput {
  lines: Line[];
  /** How many lines came before those. */
  dropped: number;
}

const LINES_KEPT = 500;
const NAMES_IN_A_LABEL = 3;

/** One run of a BuildGraph script. Its maps are by node name. */
export class GraphJob extends Job {
  readonly verb = 'Running';
  readonly order: GraphOrder;
  /** When each node that is running began. */
  readonly running = new SvelteMap<string, number>();
  readonly results = new SvelteMap<string, NodeResult>();
  readonly outputs = new SvelteMap<string, NodeOutput>();
  /** The first node to fail, or else the latest to start; at the end, one that logged an error comes before that. */
  notable = $state<string | null>(null);
  #total = 0;

  constructor(order: GraphOrder) {
    super(order.target, fileName(order.query.script), order.query.targets.join(', ') || 'All nodes');
    this.order = order;
  }

  async run() {
    this.state = { kind: 'planning' };
    const ending = await this.#work().catch((error: unknown) => ({ error: toProblem(error), log: null }));
    this.running.clear();
    if (ending) this.end(ending);
    else this.state = { kind: 'cancelled' };
  }

  /** Gives nothing if it was called off before it began. */
  async #work() {
    const { id, nodes } = await backend.planGraph(this.target, this.order.query);
    if (this.state.kind === 'cancelling') return void (await backend.discardPlan(id));
    this.state = { kind: 'running', id, part: 0 };
    this.#total = nodes;
    const run = await backend.runGraph(id, this.order.settings, (events) => this.#hear(events));
    // The last events may still be on their way.
    for (const result of run.results) this.results.set(result.node, result);
    const troubled = run.results.find((it) => it.outcome === 'failed') ?? run.results.find((it) => it.errors > 0);
    this.notable = troubled?.node ?? this.notable;
    return run;
  }

  #hear(events: GraphEvent[]) {
    const printed: Record<string, Line[]> = Object.create(null);
    for (const event of events) {
      if (event.kind === 'started') this.#started(event.node);
      else if (event.kind === 'ended') this.#ended(event.result);
      else if (event.kind === 'warning') this.note(event);
      else (printed[event.node] ??= []).push(event);
    }
    for (const [node, lines] of Object.entries(printed)) this.#printed(node, lines);
    const names = [...this.running.keys()];
    const doing = names.length > NAMES_IN_A_LABEL ? `${names.length} at once` : names.join(', ');
    const label = `${this.results.size.toLocaleString('en')} of ${count(this.#total, 'node')}${doing && ` · ${doing}`}`;
    this.step = { label, percent: Math.floor((100 * this.results.size) / Math.max(1, this.#total)) };
  }

  #started(node: string) {
    if (this.results.has(node)) return;
    this.running.set(node, Date.now());
    if (!this.#showsFailure()) this.notable = node;
  }

  #ended(result: NodeResult) {
    this.running.delete(result.node);
    this.results.set(result.node, result);
    if (result.outcome === 'failed' && !this.#showsFailure()) this.notable = result.node;
  }

  #showsFailure(): boolean {
    return this.notable !== null && this.results.get(this.notable)?.outcome === 'failed';
  }

  #printed(node: string, fresh: Line[]) {
    const { lines, dropped } = this.outputs.get(node) ?? { lines: [], dropped: 0 };
    const kept = lines.concat(fresh).slice(-LINES_KEPT);
    this.outputs.set(node, { lines: kept, dropped: dropped + lines.length + fresh.length - kept.length });
  }
}
