<!-- @component One node: what it waits for and does, or else what it has printed. -->
<script lang="ts">
  import { Crosshair } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import Status from '../../components/Status.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { AgentOutline, NodeOutline } from '../../generated';
  import { distinct, shortList } from '../../lib/lists';
  import type { GraphJob } from '../../stores/graph-job.svelte';
  import { WAITS } from './layout';
  import { lookOfNode, timeOf } from './looks';
  import NodeLines from './NodeLines.svelte';

  interface Props {
    node: NodeOutline;
    agent: AgentOutline;
    job: GraphJob | undefined;
    ontarget: (name: string) => void;
  }

  let { node, agent, job, ontarget }: Props = $props();

  const MOST_NAMES = 20;
  /** How near its end, in pixels, the output counts as followed. */
  const NEAR_THE_END = 24;

  const result = $derived(job?.results.get(node.name));
  const output = $derived(job?.outputs.get(node.name));
  const facts = $derived(
    Object.entries({
      'Stopped by': result?.outcome === 'skipped' && result.cause ? [result.cause] : [],
      'Waits for trigger': node.heldBy ? [node.heldBy] : [],
      Agent: [agent.name],
      ...Object.fromEntries(WAITS.map(({ label, kind }) => [label, node[kind]])),
      Tasks: distinct(node.tasks),
      'Unknown tasks': distinct(node.unknownTasks),
      Produces: node.produces,
    }).filter(([, names]) => names.length > 0),
  );
  // The run's own notice tells of its first failure.
  const failure = $derived.by(() => {
    const error = result?.outcome === 'failed' ? result.error : null;
    const told = job?.state.kind === 'failed' ? job.state.problem.message : '';
    return told.includes(`\`${node.name}\``) ? null : error;
  });
  let follows = true;

  function onscroll({ currentTarget: it }: { currentTarget: HTMLElement }) {
    follows = it.scrollHeight - it.scrollTop - it.clientHeight < NEAR_THE_END;
  }

  function followEnd(element: HTMLElement) {
    if ((output || failure) && follows) element.scrollTop = element.scrollHeight;
  }
</script>

<section class={{ tall: job }} aria-label="Selected node">
  <header>
    <h3 class="truncate" title={node.name}>{node.name}</h3>
    <Status {...lookOfNode(node, job)} />
    <span class="time muted small">{timeOf(node, job)}</span>
    <Button variant="quiet" icon={Crosshair} disabled={job?.active} onclick={() => ontarget(node.name)}>
      Set as target
    </Button>
  </header>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard has to be able to scroll it) -->
  <div
    class="body selectable"
    role="region"
    aria-label="Details and output"
    tabindex="0"
    {onscroll}
    {@attach followEnd}
  >
    <dl class="small">
      {#each facts as [label, names] (label)}
        <dt class="muted">{label}</dt>
        <dd>{shortList(names, MOST_NAMES)}</dd>
      {/each}
    </dl>
    {#if output}<NodeLines {output} />{/if}
    {#if failure}<ProblemNotice problem={failure} />{/if}
  </div>
</section>

<style>
  section {
    display: flex;
    flex: 0 0 min(124px, 38%);
    flex-direction: column;
    min-height: 0;
    border-top: 1px solid var(--line);
  }
  .tall {
    flex-basis: 38%;
  }
  header {
    display: flex;
    flex: none;
    align-items: center;
    gap: 10px;
    height: 38px;
    padding: 0 10px 0 14px;
  }
  h3 {
    font-size: var(--text-body);
    font-weight: 600;
  }
  .time {
    flex: 1 0 auto;
  }
  .body {
    display: grid;
    flex: 1 1 0;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 8px;
    padding: 0 14px 10px;
    overflow-y: auto;
    outline-offset: -2px;
  }
  dl {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 1px 12px;
  }
</style>
