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
  <header>
    <Icon size={15} class="muted" />
    <h2>{title}</h2>
    {@render aside?.()}
  </header>
  <div>{@render children()}</div>
</section>

<style>
  header {
    display: flex;
    align-items: center;
    gap: 8px;
    height: 44px;
    padding: 0 14px;
    border-bottom: 1px solid var(--line);
  }
  h2 {
    flex: 1;
    font-size: var(--text-body);
    font-weight: 600;
  }
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 10px;
    padding: 12px 14px 14px;
  }
</style>
