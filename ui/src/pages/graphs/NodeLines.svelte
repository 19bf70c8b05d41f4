<!-- @component What a node has printed, with the lines that Horde would take for errors or warnings marked. -->
<script lang="ts">
  import { count } from '../../lib/format';
  import type { NodeOutput } from '../../stores/graph-job.svelte';

  let { output }: { output: NodeOutput } = $props();

  // Plain lines share an element, since a busy program replaces them all many times a second.
  const blocks = $derived.by(() => {
    const blocks: { mark: 'error' | 'warning' | null; text: string }[] = [];
    for (const { level, line } of output.lines) {
      const mark = level === 'note' ? null : level;
      const last = blocks.at(-1);
      if (last && !last.mark && !mark) last.text += `\n${line}`;
      else blocks.push({ mark, text: line });
    }
    return blocks;
  });
</script>

<div class="output">
  {#if output.dropped > 0}<p class="muted">The log has {count(output.dropped, 'earlier line')}.</p>{/if}
  {#each blocks as { mark, text }, index (index)}
    <p class={mark}>
      {#if mark}<strong>{mark}</strong>{/if}{text}
    </p>
  {/each}
</div>

<style>
  .output {
    padding: 6px 10px;
    border-radius: var(--radius);
    background: var(--hover);
    font: 11px / 1.5 var(--font-mono);
  }
  p {
    min-height: 1.5em;
    white-space: pre-wrap;
  }
  strong {
    margin-right: 6px;
    padding: 0 4px;
    border: 1px solid;
    border-radius: 4px;
    -webkit-user-select: none;
    user-select: none;
  }
  .error {
    color: var(--danger);
  }
  .warning {
    color: var(--warning);
  }
</style>
