<!-- @component Answers the desktop: a file dragged over the window or dropped on it, and a close in mid-job. -->
<script lang="ts">
  import { FolderInput } from '@lucide/svelte';
  import { onMount } from 'svelte';
  import type { DesktopNews } from '../generated';
  import QuitDialog from '../jobs/QuitDialog.svelte';
  import * as backend from '../lib/backend';
  import { scripts } from '../stores/scripts.svelte';
  import { selection } from '../stores/selection.svelte';

  let dragging = $state(false);
  let quitting = $state(false);

  function hear(news: DesktopNews) {
    if (news.kind === 'dragging') dragging = news.over;
    else if (news.kind === 'close-refused') quitting = true;
    else if (/\.xml$/i.test(news.path)) scripts.open(news.path);
    else void selection.openPath(news.path);
  }

  onMount(() => void backend.watchDesktop(hear));
</script>

{#if dragging}
  <div>
    <FolderInput size={28} strokeWidth={1.5} />Drop a project, an engine folder or a BuildGraph script to open it
  </div>
{/if}
{#if quitting}<QuitDialog onclose={() => (quitting = false)} />{/if}

<style>
  div {
    position: fixed;
    z-index: 3;
    inset: 8px;
    display: grid;
    place-content: center;
    justify-items: center;
    gap: 8px;
    border: 2px dashed var(--accent-line);
    border-radius: var(--radius-large);
    background: var(--surface);
    color: var(--accent-text);
    font-size: var(--text-title);
    opacity: 0.95;
  }
</style>
