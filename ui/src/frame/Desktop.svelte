<!-- @component Answers the desktop: a file dragged over the window or dropped on it, and a close in mid-job. -->
<script lang="ts">
  import { FolderInput } from '@lucide/svelte';
  import { onMount } from 'svelte';
  import type { DesktopNews } from '../generated';
  import QuitDialog from '../jobs/QuitDialog.svelte';
  import * as backend from '../lib/backend';
  import { deployPrompt } from '../stores/deploy-prompt.svelte';
  import { navigation } from '../stores/navigation.svelte';
  import { scripts } from '../stores/scripts.svelte';
  import { selection } from '../stores/selection.svelte';

  let dragging = $state(false);
  let quitting = $state(false);

  function hear(news: DesktopNews) {
    if (news.kind === 'dragging') dragging = news.over;
    else if (news.kind === 'close-refused') quitting = true;
    else if (/\.xml$/i.test(news.path)) scripts.open(news.path);
    else if (/\.(apks?|aab)$/i.test(news.path)) offerBuild(news.path);
    else void selection.openPath(news.path);
  }

  function offerBuild(path: string) {
    navigation.page = 'Devices';
    deployPrompt.current = { initial: { kind: 'path', path } };
  }

  onMount(() => void backend.watchDesktop(hear));
</script>

{#if dragging}
  <div>
    <FolderInput size={28} strokeWidth={1.5} />Drop a project, an engine folder, a BuildGraph script or an Android build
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
