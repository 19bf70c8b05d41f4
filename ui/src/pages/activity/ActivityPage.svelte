<script lang="ts">
  import { Activity } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import { jobs } from '../../stores/jobs.svelte';
  import { navigation } from '../../stores/navigation.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import JobRow from './JobRow.svelte';

  let { workspace }: { workspace: Workspace } = $props();

  const ended = $derived(jobs.all.filter((it) => !it.active).reverse());
</script>

{#if jobs.active.length > 0}
  <section class="card" aria-label="Under way">
    <header class="card-header"><h2>Under way</h2></header>
    <ul>
      {#each jobs.active as job (job)}<JobRow {job} {workspace} />{/each}
    </ul>
  </section>
{/if}
{#if ended.length > 0}
  <section class="card" aria-label="Finished">
    <header class="card-header">
      <h2>Finished</h2>
      <Button variant="quiet" onclick={() => jobs.clearEnded()}>Clear</Button>
    </header>
    <ul>
      {#each ended as job (job)}<JobRow {job} {workspace} />{/each}
    </ul>
  </section>
{/if}
{#if jobs.all.length === 0}
  <EmptyState
    icon={Activity}
    title="Nothing is running"
    detail="Installs, flashes and script runs appear here. They carry on while you use the other pages."
  >
    <Button onclick={() => (navigation.page = 'Platforms')}>Go to Platforms</Button>
  </EmptyState>
{/if}
