<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    icon: LucideIcon;
    /** At the far end of the title's line. */
    aside?: Snippet;
    children: Snippet;
  }

  let { title, icon: Icon, aside, children }: Props = $props();
</script>

<section class="card" aria-label={title}>
  <header class="card-header">
    <Icon size={15} class="muted" />
    <h2>{title}</h2>
    {@render aside?.()}
  </header>
  <div>{@render children()}</div>
</section>

<style>
  header {
    border-bottom: 1px solid var(--line);
  }
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 10px;
    padding: 12px 14px 14px;
  }
</style>
