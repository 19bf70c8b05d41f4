<!-- @component How each step of a set-up ended. -->
<script lang="ts">
  import { CircleAlert, CircleCheck } from '@lucide/svelte';
  import type { Part } from '../generated';

  let { parts }: { parts: Part[] } = $props();
</script>

<ul class="small" aria-label="Steps">
  {#each parts as { name, error } (name)}
    <li class={{ failed: error }} title={error?.found ?? error?.message}>
      {#if error}<CircleAlert size={13} />{:else}<CircleCheck size={13} />{/if}
      {name}
      <span class="muted">{error ? 'failed' : 'installed'}</span>
    </li>
  {/each}
</ul>

<style>
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(210px, 1fr));
    gap: 4px 16px;
    padding: 9px 12px;
    border-radius: var(--radius);
    background: var(--hover);
  }
  li {
    display: flex;
    align-items: center;
    gap: 6px;
  }
  li > :global(svg) {
    color: var(--good);
  }
  .failed > :global(svg),
  .failed > span {
    color: var(--danger);
  }
</style>
