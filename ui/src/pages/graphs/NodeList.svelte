<script lang="ts">
  import { SearchX } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import SearchField from '../../components/SearchField.svelte';
  import Status from '../../components/Status.svelte';
  import VirtualList from '../../components/VirtualList.svelte';
  import type { NodeOutline } from '../../generated';
  import type { GraphJob } from '../../stores/graph-job.svelte';
  import { lookOfNode, timeOf } from './looks';

  interface Props {
    nodes: NodeOutline[];
    job: GraphJob | undefined;
    selected: string;
    onselect: (name: string) => void;
  }

  let { nodes, job, selected, onselect }: Props = $props();

  let search = $state('');
  const found = $derived.by(() => {
    const sought = search.trim().toLowerCase();
    return sought
      ? nodes.filter((it) => `${it.name}\n${lookOfNode(it, job).word}`.toLowerCase().includes(sought))
      : nodes;
  });
</script>

<div><SearchField label="Search names and states" bind:value={search} /></div>
{#if found.length > 0}
  {#key search}
    <VirtualList items={found} rowHeight={30} label="Node list">
      {#snippet row(node)}
        <button
          type="button"
          data-node={node.name}
          aria-pressed={node.name === selected}
          onclick={() => onselect(node.name)}
        >
          <span class="truncate" title={node.name}>{node.name}</span>
          <Status {...lookOfNode(node, job)} />
          <span class="time muted small">{timeOf(node, job)}</span>
        </button>
      {/snippet}
    </VirtualList>
  {/key}
{:else}
  <EmptyState icon={SearchX} title="No node matches">
    <Button onclick={() => (search = '')}>Clear the search</Button>
  </EmptyState>
{/if}

<style>
  div {
    padding: 6px 14px;
  }
  button {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 116px 64px;
    align-items: center;
    gap: 8px;
    width: 100%;
    height: 100%;
    padding: 0 14px;
    outline-offset: -2px;
  }
  button:hover {
    background: var(--hover);
  }
  button[aria-pressed='true'] {
    background: var(--accent-soft);
  }
  .time {
    text-align: right;
  }
</style>
