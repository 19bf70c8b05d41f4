<!-- @component Names each server whose listing comes from the cache, with its age and the reason. -->
<script lang="ts">
  import Button from '../components/Button.svelte';
  import Notice from '../components/Notice.svelte';
  import Prose from '../components/Prose.svelte';
  import { formatAge } from '../lib/format';
  import { now } from '../stores/clock';
  import type { Workspace } from '../stores/workspace.svelte';

  let { workspace }: { workspace: Workspace } = $props();
</script>

{#each workspace.catalog?.stale ?? [] as { server, cachedAt, reason }, index (index)}
  <Notice severity="warning">
    <p>Showing the listing of {server} that was cached {formatAge(cachedAt, now())}</p>
    {#if reason}<p class="muted small"><Prose text={reason} /></p>{/if}
    {#snippet actions()}
      <Button disabled={workspace.readingCatalog} onclick={() => workspace.refresh()}>Ask again</Button>
    {/snippet}
  </Notice>
{/each}
