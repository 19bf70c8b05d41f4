<!-- @component A scrolling list of equally tall rows that renders only those in view. -->
<script lang="ts" generics="Item">
  import type { Snippet } from 'svelte';

  interface Props {
    items: Item[];
    rowHeight: number;
    label: string;
    row: Snippet<[Item]>;
  }

  let { items, rowHeight, label, row }: Props = $props();

  // Rows beyond the edges give Tab somewhere to go, which scrolls further ones in.
  const OVERSCAN = 8;

  let scrollTop = $state(0);
  let height = $state(0);
  const first = $derived(Math.max(0, Math.floor(scrollTop / rowHeight) - OVERSCAN));
  const shown = $derived(items.slice(first, first + Math.ceil(height / rowHeight) + 2 * OVERSCAN));
</script>

<div class="viewport" bind:clientHeight={height} onscroll={(event) => (scrollTop = event.currentTarget.scrollTop)}>
  <ul aria-label={label} style:height="{items.length * rowHeight}px" style:padding-top="{first * rowHeight}px">
    {#each shown as item, offset (first + offset)}
      <li aria-posinset={first + offset + 1} aria-setsize={items.length} style:height="{rowHeight}px">
        {@render row(item)}
      </li>
    {/each}
  </ul>
</div>

<style>
  .viewport {
    flex: 1 1 0;
    overflow-y: auto;
    overflow-anchor: none;
  }
</style>
