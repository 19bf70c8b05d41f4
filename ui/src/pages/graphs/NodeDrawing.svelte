<script lang="ts">
  import { CircleAlert } from '@lucide/svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import Status from '../../components/Status.svelte';
  import type { NodeOutline } from '../../generated';
  import { moveFocus } from '../../lib/keyboard';
  import type { GraphJob } from '../../stores/graph-job.svelte';
  import { Reading } from '../../stores/reading.svelte';
  import { layOut } from './layout';
  import { lookOfNode, timeOf } from './looks';

  interface Props {
    nodes: NodeOutline[];
    job: GraphJob | undefined;
    selected: string;
    onselect: (name: string) => void;
  }

  let { nodes, job, selected, onselect }: Props = $props();

  /** Below this the words are hard to read, so the drawing scrolls instead. */
  const SMALLEST_SCALE = 0.8;

  const layout = new Reading(() => layOut(nodes));
  let room = $state(0);
  let viewport: HTMLElement;

  function onkeydown(event: KeyboardEvent) {
    moveFocus(event, viewport.querySelectorAll('button'))?.click();
  }

  const reveal = (box: HTMLElement) => box.scrollIntoView({ block: 'nearest', inline: 'nearest' });

  $effect(() => void layout.read());
</script>

<div class="viewport" bind:this={viewport} bind:offsetWidth={room}>
  {#if layout.problem}
    <EmptyState icon={CircleAlert} title="These nodes could not be drawn" detail="“List” shows them all." />
  {:else if layout.value}
    {@const { width, height, boxes, lines } = layout.value}
    {@const scale = Math.min(1, Math.max(SMALLEST_SCALE, room / width))}
    <div class="frame" style:width="{Math.floor(width * scale)}px" style:height="{Math.floor(height * scale)}px">
      <div class="drawing" style:scale>
        <svg {width} {height} aria-hidden="true">
          <marker id="arrow" markerUnits="userSpaceOnUse" markerWidth="6" markerHeight="8" refX="6" refY="4">
            <path d="M0 0.5 6 4 0 7.5z" />
          </marker>
          {#each lines as { from, to, wait, path }, index (index)}
            <path
              class={['line', { near: from === selected || to === selected }]}
              data-wait={wait.kind}
              d={path}
              stroke-dasharray={wait.dashes}
              marker-end="url(#arrow)"
            />
          {/each}
        </svg>
        {#each boxes as { node, ...box } (node.name)}
          {@const look = lookOfNode(node, job)}
          {@const isSelected = node.name === selected}
          <button
            type="button"
            class={{ failed: look.tone === 'danger' }}
            data-node={node.name}
            title={node.name}
            aria-pressed={isSelected}
            tabindex={isSelected ? 0 : -1}
            style:left="{box.left}px"
            style:top="{box.top}px"
            style:width="{box.width}px"
            style:height="{box.height}px"
            onclick={() => onselect(node.name)}
            {onkeydown}
            {@attach isSelected && reveal}
          >
            <strong class="truncate">{node.name}</strong>
            <span class="state muted small"><Status {...look} /><span class="truncate">{timeOf(node, job)}</span></span>
          </button>
        {/each}
      </div>
    </div>
  {:else}
    <EmptyState title="Drawing…" />
  {/if}
</div>

<style>
  .viewport {
    display: flex;
    flex: 1 1 0;
    overflow: auto;
    background: var(--page);
  }
  .frame {
    flex: none;
    margin: auto;
    overflow: clip;
  }
  .drawing {
    position: relative;
    transform-origin: 0 0;
  }
  svg {
    display: block;
  }
  marker {
    fill: var(--text-muted);
  }
  .line {
    fill: none;
    stroke: var(--text-muted);
    stroke-opacity: 0.6;
    stroke-width: 1.25;
  }
  .near {
    stroke: var(--accent-text);
    stroke-opacity: 1;
    stroke-width: 1.5;
  }
  button {
    position: absolute;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: center;
    padding: 0 8px;
    border: 1px solid var(--line-strong);
    border-radius: 8px;
    outline-offset: 2px;
    background: var(--raised);
    scroll-margin: 14px;
  }
  button:hover {
    border-color: var(--text-muted);
  }
  button.failed {
    border-color: var(--danger);
  }
  button[aria-pressed='true'] {
    border-color: var(--accent-text);
    box-shadow: 0 0 0 1px var(--accent-text);
  }
  .state {
    display: flex;
    justify-content: space-between;
    gap: 4px;
  }
</style>
