<!-- @component How far a run is, and then how it ended. -->
<script lang="ts">
  import Notice from '../../components/Notice.svelte';
  import Status from '../../components/Status.svelte';
  import JobProgress from '../../jobs/JobProgress.svelte';
  import JobReport from '../../jobs/JobReport.svelte';
  import LogButton from '../../jobs/LogButton.svelte';
  import { lookOf } from '../../jobs/looks';
  import type { GraphJob } from '../../stores/graph-job.svelte';
  import { hidesErrors, tally } from './looks';

  let { job }: { job: GraphJob } = $props();

  const results = $derived(job.active ? [] : [...job.results.values()]);
  const missed = $derived(results.find(hidesErrors));
</script>

<section aria-label="Run">
  <div class="card">
    <Status {...lookOf(job)} />
    {#if job.active}
      <JobProgress {job} />
    {:else}
      <span class="truncate muted">{tally(results)}</span>
      <LogButton {job} />
    {/if}
  </div>
  <JobReport {job} dismissible={false} />
  {#if missed && job.state.kind === 'done'}
    <Notice severity="warning">
      <strong>{missed.node}</strong> logged an error, which would fail it on Horde. “Horde’s outcomes” does the same here.
    </Notice>
  {/if}
</section>

<style>
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 6px;
  }
  div {
    display: flex;
    align-items: center;
    gap: 14px;
    height: 42px;
    padding: 0 14px;
  }
  span {
    flex: 1;
  }
</style>
