<script lang="ts">
  import { ScrollText } from '@lucide/svelte';
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import Transcript from '../components/Transcript.svelte';
  import ProblemNotice from '../frame/ProblemNotice.svelte';
  import * as backend from '../lib/backend';
  import type { Job } from '../stores/job.svelte';
  import { Reading } from '../stores/reading.svelte';

  let { job }: { job: Job } = $props();

  let log = $state.raw<Reading<string> | null>(null);

  function show(file: string) {
    log = new Reading(() => backend.readLog(job.target, file));
    void log.read();
  }
</script>

{#if job.log}
  {@const file = job.log}
  <Button variant="quiet" icon={ScrollText} aria-label="Log of {job.subject}" onclick={() => show(file)}>Log</Button>
{/if}
{#if log}
  <Dialog title="Log of {job.subject}" onclose={() => (log = null)}>
    {#if log.problem}
      <ProblemNotice problem={log.problem} retry={log.read} />
    {:else}
      <Transcript tall label="Log" text={log.value ?? 'Reading…'} />
    {/if}
    <p class="muted small selectable">{job.log}</p>
    {#snippet actions()}<Button onclick={() => (log = null)}>Close</Button>{/snippet}
  </Dialog>
{/if}
