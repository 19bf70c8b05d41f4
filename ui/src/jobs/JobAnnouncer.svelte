<!-- @component Tells the taskbar how far the work is, and a screen reader how each job ended, whichever page is open. -->
<script lang="ts">
  import * as backend from '../lib/backend';
  import { jobs } from '../stores/jobs.svelte';
  import { lookOf } from './looks';

  const percent = $derived.by(() => {
    const sum = jobs.active.reduce((total, job) => total + (job.fraction ?? 0), 0);
    return jobs.active.length > 0 ? Math.floor((100 * sum) / jobs.active.length) : null;
  });

  $effect(() => {
    if (jobs.all.length > 0) void backend.showProgress(percent);
  });
</script>

<div class="visually-hidden" role="log" aria-label="Finished work">
  {#each jobs.all.filter((it) => !it.active) as job (job)}<p>{job.subject}: {lookOf(job).word}</p>{/each}
</div>
