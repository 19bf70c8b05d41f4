<!-- @component What a job has to say beyond its progress: its failure, its warnings and its installer's output. -->
<script lang="ts">
  import DiagnosticNotice from '../../frame/DiagnosticNotice.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { InstallJob } from '../../stores/install-job.svelte';
  import { jobs } from '../../stores/jobs.svelte';

  let { job }: { job: InstallJob } = $props();

  function followEnd(log: HTMLElement) {
    if (job.output.length > 0) log.scrollTop = log.scrollHeight;
  }
</script>

{#if job.state.kind === 'failed'}
  <ProblemNotice problem={job.state.problem} retry={() => jobs.install(job.order)} dismiss={() => jobs.dismiss(job)} />
{/if}
{#each job.warnings as diagnostic, index (index)}<DiagnosticNotice {diagnostic} />{/each}
{#if job.output.length > 0 && job.state.kind !== 'done'}
  <pre class="selectable" role="region" aria-label="Installer output" {@attach followEnd}>{job.output.join('\n')}</pre>
{/if}

<style>
  pre {
    max-height: 96px;
    padding: 8px 12px;
    overflow-y: auto;
    border-radius: var(--radius);
    background: var(--hover);
    font: 11px / 1.5 var(--font-mono);
    white-space: pre-wrap;
  }
</style>
