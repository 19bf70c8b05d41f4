<script lang="ts">
  import type { Snippet } from 'svelte';

  let { tone = 'neutral', children }: { tone?: 'neutral' | 'accent' | 'good' | 'warning'; children: Snippet } =
    $props();
</script>

<span class={tone}>{@render children()}</span>

<style>
  span {
    flex: none;
    padding: 0 7px;
    border-radius: 9px;
    font-size: 11px;
    font-weight: 500;
    line-height: 18px;
    white-space: nowrap;
  }
  .neutral {
    background: var(--pressed);
    color: var(--text-muted);
  }
  .accent {
    background: var(--accent-soft);
    color: var(--accent-text);
  }
  .good {
    background: var(--good-soft);
    color: var(--good);
  }
  .warning {
    background: var(--warning-soft);
    color: var(--warning);
  }
</style>
