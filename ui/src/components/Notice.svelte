<!-- @component A message with a severity, set apart from the content around it. -->
<script lang="ts">
  import { CircleAlert, Info, TriangleAlert } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  interface Props {
    severity: 'error' | 'warning' | 'note';
    children: Snippet;
    actions?: Snippet;
  }

  let { severity, children, actions }: Props = $props();
  const Icon = $derived({ error: CircleAlert, warning: TriangleAlert, note: Info }[severity]);
</script>

<div class={['notice', severity]} role={severity === 'error' ? 'alert' : undefined}>
  <span class="icon" role="img" aria-label={severity}><Icon size={15} /></span>
  <div class="body selectable">{@render children()}</div>
  {#if actions}<div class="actions">{@render actions()}</div>{/if}
</div>

<style>
  .notice {
    display: flex;
    align-items: flex-start;
    gap: 9px;
    padding: 9px 12px;
    border-radius: var(--radius);
    background: var(--hover);
  }
  .icon {
    display: flex;
    margin-top: 2px;
    color: var(--text-muted);
  }
  .error {
    background: var(--danger-soft);
  }
  .error .icon {
    color: var(--danger);
  }
  .warning {
    background: var(--warning-soft);
  }
  .warning .icon {
    color: var(--warning);
  }
  .body {
    flex: 1;
    min-width: 0;
  }
  .actions {
    display: flex;
    align-self: center;
    gap: 4px;
  }
</style>
