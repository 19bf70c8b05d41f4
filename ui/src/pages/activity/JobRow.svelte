<script lang="ts">
  import { Pause, Play, RotateCw, X } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import Status from '../../components/Status.svelte';
  import JobProgress from '../../jobs/JobProgress.svelte';
  import JobReport from '../../jobs/JobReport.svelte';
  import LogButton from '../../jobs/LogButton.svelte';
  import { lookOf } from '../../jobs/looks';
  import { remedyFor } from '../../lib/problems';
  import type { Job } from '../../stores/job.svelte';
  import { jobs } from '../../stores/jobs.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';

  let { job, workspace }: { job: Job; workspace: Workspace } = $props();

  const detail = $derived(
    job.target.engine === workspace.target.engine ? job.detail : `${job.detail} · for another engine`,
  );
  const startedAt = $derived(new Date(job.startedAt).toLocaleTimeString('en', { timeStyle: 'short' }));
</script>

<li class="list-row">
  <div class="line">
    <div>
      <p class="subject truncate" title={job.subject}>{job.subject}</p>
      <p class="truncate muted small" title={detail}>{detail}</p>
    </div>
    <Status {...lookOf(job)} />
    <div class="detail">
      {#if job.active}
        <JobProgress {job} />
        <Button
          variant="quiet"
          icon={job.paused ? Play : Pause}
          aria-label="{job.paused ? 'Resume' : 'Pause'} {job.subject}"
          disabled={!job.paused && !job.pausable}
          onclick={() => jobs.setPaused(job, !job.paused)}
        />
        <Button variant="quiet" icon={X} aria-label="Cancel {job.subject}" onclick={() => job.cancel()} />
      {:else}
        <span class="time muted small">Started at {startedAt}</span>
        <!-- Most failures have a button of their own that tries again. -->
        {#if job.state.kind === 'cancelled' || (job.state.kind === 'failed' && remedyFor(job.state.problem) === 'refresh')}
          <Button variant="quiet" icon={RotateCw} aria-label="Retry {job.subject}" onclick={() => jobs.retry(job)}>
            Retry
          </Button>
        {/if}
        <LogButton {job} />
      {/if}
    </div>
  </div>
  <div class="notices"><JobReport {job} dismissible={false} /></div>
</li>

<style>
  .line {
    grid-template-columns: minmax(0, 3fr) 108px minmax(0, 5fr);
  }
  .subject {
    font-weight: 600;
  }
  .detail {
    display: flex;
    align-items: center;
    gap: 6px;
  }
  .time {
    flex: 1;
  }
</style>
