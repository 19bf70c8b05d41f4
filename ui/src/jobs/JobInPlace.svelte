<!-- @component A job beside what it works on: its progress and Cancel, and then its ending. -->
<script lang="ts">
  import { X } from '@lucide/svelte';
  import Button from '../components/Button.svelte';
  import JobProgress from './JobProgress.svelte';
  import JobReport from './JobReport.svelte';
  import type { Job } from '../stores/job.svelte';

  let { job }: { job: Job } = $props();
</script>

{#if job.active}
  <div>
    <JobProgress {job} />
    <Button variant="quiet" icon={X} aria-label="Cancel {job.subject}" onclick={() => job.cancel()} />
  </div>
{:else if job.state.kind === 'cancelled'}
  <p class="muted small">{job.verb} was cancelled.</p>
{/if}
<JobReport {job} />

<style>
  div {
    display: flex;
    align-items: center;
    gap: 8px;
  }
</style>
