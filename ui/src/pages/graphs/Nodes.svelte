<!-- @component A target's nodes, drawn or listed, above the panel of the one that is selected. -->
<script lang="ts">
  import { List, Workflow } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import type { GraphOutline } from '../../generated';
  import { count } from '../../lib/format';
  import type { GraphJob } from '../../stores/graph-job.svelte';
  import { isDrawable, WAITS } from './layout';
  import NodeDrawing from './NodeDrawing.svelte';
  import NodeList from './NodeList.svelte';
  import NodePanel from './NodePanel.svelte';

  interface Props {
    outline: GraphOutline;
    job: GraphJob | undefined;
    ontarget: (name: string) => void;
  }

  let { outline, job, ontarget }: Props = $props();

  let prefersList = $state(false);
  let picked = $state.raw<{ name: string; during: GraphJob | undefined } | null>(null);

  const nodes = $derived(outline.agents.flatMap((agent) => agent.nodes));
  const byName = $derived(
    new Map(outline.agents.flatMap((agent) => agent.nodes.map((node) => [node.name, { node, agent }]))),
  );
  const canDraw = $derived(isDrawable(nodes));
  const draws = $derived(canDraw && !prefersList);
  // Each run is followed until the user picks a node.
  const wanted = $derived(picked && picked.during === job ? picked.name : (job?.notable ?? picked?.name));
  const selected = $derived(byName.get(wanted ?? '') ?? byName.values().next().value);

  const onselect = (name: string) => (picked = { name, during: job });
</script>

<section class="card" aria-label="Nodes">
  <header>
    <h2>{count(nodes.length, 'node')}</h2>
    {#if draws}
      {#each WAITS.filter(({ kind }) => nodes.some((it) => it[kind].length > 0)) as { label, dashes } (label)}
        <span class="muted small">
          <svg width="18" height="2" aria-hidden="true"><path d="M0 1h18" stroke-dasharray={dashes} /></svg>{label}
        </span>
      {/each}
    {/if}
    {#if canDraw}
      <Button variant="quiet" icon={draws ? List : Workflow} onclick={() => (prefersList = draws)}>
        {draws ? 'List' : 'Drawing'}
      </Button>
    {:else}
      <span class="muted small">Too large to draw. Choose a smaller target.</span>
    {/if}
  </header>
  {#if selected}
    {#if draws}
      <NodeDrawing {nodes} {job} selected={selected.node.name} {onselect} />
    {:else}
      <NodeList {nodes} {job} selected={selected.node.name} {onselect} />
    {/if}
    {#key selected.node.name}<NodePanel {...selected} {job} {ontarget} />{/key}
  {/if}
</section>

<style>
  section {
    display: flex;
    flex: 1 1 0;
    flex-direction: column;
    min-height: 0;
    overflow: hidden;
  }
  header {
    display: flex;
    flex: none;
    align-items: center;
    gap: 12px;
    height: 44px;
    padding: 0 10px 0 14px;
    border-bottom: 1px solid var(--line);
  }
  h2 {
    flex: 1;
    font-size: var(--text-body);
    font-weight: 600;
    white-space: nowrap;
  }
  span {
    display: flex;
    align-items: center;
    gap: 5px;
  }
  path {
    stroke: currentColor;
    stroke-width: 1.5;
  }
</style>
