<!-- @component What an install has to ask before it goes on; one job at a time. -->
<script lang="ts">
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import Notice from '../components/Notice.svelte';
  import Transcript from '../components/Transcript.svelte';
  import { jobs } from '../stores/jobs.svelte';

  const job = $derived(jobs.all.find((it) => it.state.kind === 'confirming'));
</script>

{#key job}
  {#if job?.state.kind === 'confirming'}
    {@const { question, answer } = job.state}
    {#if 'licence' in question}
      <Dialog title="Accept the licence of the {job.subject}?" onclose={() => answer(false)}>
        <Transcript tall follow={false} label="Licence" text={question.licence} />
        {#snippet actions()}
          <Button onclick={() => answer(false)}>Decline</Button>
          <Button variant="primary" onclick={() => answer(true)}>Accept</Button>
        {/snippet}
      </Dialog>
    {:else}
      <Dialog title="Replace a folder that Turnkey did not install?" onclose={() => answer(false)}>
        <p>{job.subject} goes where there are already other files:</p>
        {#each question.folders as folder (folder)}<Notice severity="warning">{folder}</Notice>{/each}
        <p class="muted">Everything in that folder will be deleted. This cannot be undone.</p>
        {#snippet actions()}
          <Button onclick={() => answer(false)}>Keep the folder</Button>
          <Button variant="danger" onclick={() => answer(true)}>Replace it</Button>
        {/snippet}
      </Dialog>
    {/if}
  {/if}
{/key}
