<!-- @component Asks before an install replaces a folder that Turnkey did not make; one job at a time. -->
<script lang="ts">
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import Notice from '../components/Notice.svelte';
  import { jobs } from '../stores/jobs.svelte';

  const job = $derived(jobs.all.find((it) => it.state.kind === 'confirming'));
</script>

{#key job}
  {#if job?.state.kind === 'confirming'}
    {@const { folders, answer } = job.state}
    <Dialog title="Replace a folder that Turnkey did not install?" onclose={() => answer(false)}>
      <p>{job.order.package.name} goes where there are already other files:</p>
      {#each folders as folder (folder)}<Notice severity="warning">{folder}</Notice>{/each}
      <p class="muted">Everything in that folder will be deleted. This cannot be undone.</p>
      {#snippet actions()}
        <Button onclick={() => answer(false)}>Keep the folder</Button>
        <Button variant="danger" onclick={() => answer(true)}>Replace it</Button>
      {/snippet}
    </Dialog>
  {/if}
{/key}
