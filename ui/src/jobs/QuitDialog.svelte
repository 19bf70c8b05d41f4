<!-- @component Asks before the window closes on running work. -->
<script lang="ts">
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import Notice from '../components/Notice.svelte';
  import * as backend from '../lib/backend';
  import { jobs } from '../stores/jobs.svelte';

  let { onclose }: { onclose: () => void } = $props();

  let stopping = $state(false);

  function quit() {
    stopping = true;
    for (const job of jobs.active) job.cancel();
    void backend.stopAndQuit();
  }
</script>

<Dialog title={jobs.active.length > 0 ? 'Quit while Turnkey is working?' : 'The work has ended'} {onclose}>
  <ul>
    {#each jobs.active as job (job)}<li class="truncate">{job.verb} <strong>{job.subject}</strong></li>{/each}
  </ul>
  {#if jobs.active.some((it) => it.verb === 'Flashing')}
    <Notice severity="warning">
      Turnkey finishes the write that is under way before it quits. A device that is stopped partway may not start until
      it is flashed again.
    </Notice>
  {:else if jobs.active.some((it) => it.verb === 'Running')}
    <p class="muted">The nodes that are running are stopped. “Resume” keeps those that have succeeded.</p>
  {:else if jobs.active.length > 0}
    <p class="muted">The SDKs that you have stay as they are.</p>
  {/if}
  {#snippet actions()}
    <Button disabled={stopping} onclick={onclose}>Keep working</Button>
    <Button variant="danger" disabled={stopping} onclick={quit}>
      {stopping ? 'Stopping…' : jobs.active.length > 0 ? 'Stop and quit' : 'Quit'}
    </Button>
  {/snippet}
</Dialog>
