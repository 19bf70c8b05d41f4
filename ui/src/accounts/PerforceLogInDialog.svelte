<script lang="ts">
  import { onDestroy } from 'svelte';
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import TextField from '../components/TextField.svelte';
  import ProblemNotice from '../frame/ProblemNotice.svelte';
  import * as backend from '../lib/backend';
  import type { Prompt } from '../stores/account-prompt.svelte';
  import { Attempt } from '../stores/attempt.svelte';

  let { prompt }: { prompt: Prompt } = $props();

  const formId = $props.id();
  const attempt = new Attempt();
  const account = $derived(prompt.workspace.accounts.value?.perforce);
  let password = $state('');

  function onsubmit(event: SubmitEvent) {
    event.preventDefault();
    void attempt.run(async () => {
      const typed = password;
      password = '';
      await backend.logInPerforce(prompt.workspace.target, typed);
      prompt.end(true);
    });
  }

  onDestroy(backend.cancelSignIn);
</script>

<Dialog title="Log in to Perforce" onclose={() => prompt.end(false)}>
  {#if account?.user && account.server}<p>As {account.user}, on {account.server}</p>{/if}
  <form id={formId} {onsubmit}><TextField label="Password" type="password" bind:value={password} /></form>
  <p class="muted small">The password goes to p4, which keeps a ticket. Turnkey does not store it.</p>
  {#if attempt.problem}<ProblemNotice problem={attempt.problem} />{/if}
  {#snippet actions()}
    <Button onclick={() => prompt.end(false)}>Cancel</Button>
    <Button variant="primary" type="submit" form={formId} disabled={attempt.busy || !password}>
      {attempt.busy ? 'Logging in…' : 'Log in'}
    </Button>
  {/snippet}
</Dialog>
