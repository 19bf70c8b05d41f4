<!-- @component What an area shows in place of its content: why, and the buttons that lead on. -->
<script lang="ts">
  import { LoaderCircle, type LucideIcon } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  interface Props {
    /** With none, the area is loading. */
    icon?: LucideIcon;
    title: string;
    detail?: string;
    children?: Snippet;
  }

  let { icon: Icon, title, detail, children }: Props = $props();
</script>

<div class="empty" role="status">
  <span class="muted">
    {#if Icon}<Icon size={22} strokeWidth={1.5} />{:else}<LoaderCircle size={18} class="spin" />{/if}
  </span>
  <strong>{title}</strong>
  {#if detail}<p class="muted">{detail}</p>{/if}
  {#if children}<div class="actions">{@render children()}</div>{/if}
</div>

<style>
  .empty {
    display: flex;
    flex: 1;
    flex-direction: column;
    align-items: center;
    justify-content: center;
    gap: 4px;
    padding: var(--gutter);
    text-align: center;
  }
  strong {
    font-weight: 500;
  }
  p {
    max-width: 440px;
  }
  .actions {
    display: flex;
    gap: 8px;
    margin-top: 8px;
  }
</style>
