<script lang="ts">
  import ProgressBar from '../components/ProgressBar.svelte';
  import { formatBytes, formatDuration, sentence } from '../lib/format';
  import { PHASE_LABELS } from '../lib/wording';
  import type { Job, Progress } from '../stores/job.svelte';

  let { job }: { job: Job } = $props();

  const progress = $derived(job.state.kind === 'running' && !job.waitingFor && !job.step ? job.progress : null);
  const activity = $derived.by(() => {
    if (job.state.kind === 'cancelling')
      return job.step && job.verb !== 'Running' ? 'Stopping after this step…' : 'Cancelling…';
    if (job.state.kind === 'queued') return 'Waiting for its turn';
    if (job.state.kind === 'confirming') return 'Waiting for your answer';
    if (job.waitingFor) return sentence(job.waitingFor);
    if (job.step) return job.step.label;
    return progress ? PHASE_LABELS[progress.phase] : 'Preparing…';
  });

  function figures({ done, total, bytesPerSecond }: Progress): string {
    const parts: string[] = [];
    if (total) parts.push(`${formatBytes(done)} of ${formatBytes(total)}`);
    else if (done > 0) parts.push(formatBytes(done));
    if (job.paused) return parts.join('');
    if (bytesPerSecond) parts.push(`${formatBytes(bytesPerSecond)}/s`);
    if (bytesPerSecond && total && done < total) parts.push(`${formatDuration((total - done) / bytesPerSecond)} left`);
    return parts.join(' · ');
  }
</script>

<div class="job small">
  <p>
    <span class="truncate">{activity}</span>
    {#if progress}<span class="figures muted">{figures(progress)}</span>{:else if job.step}<span class="figures muted">
        {job.step.percent}%
      </span>{/if}
  </p>
  <!-- A new phase starts from nothing rather than sliding back. -->
  {#key progress?.phase}
    <ProgressBar
      label="{job.verb} {job.subject}"
      fraction={job.fraction ?? (job.paused || job.state.kind === 'queued' ? 0 : null)}
    />
  {/key}
</div>

<style>
  .job {
    display: grid;
    flex: 1;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
    pointer-events: none;
  }
  p {
    display: flex;
    justify-content: space-between;
    gap: 10px;
  }
  .figures {
    flex: none;
  }
</style>
