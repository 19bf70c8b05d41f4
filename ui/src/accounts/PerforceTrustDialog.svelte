<!-- @component Shows the server's fingerprint, and pins exactly the one that was shown. -->
<script lang="ts">
  import { onDestroy, onMount } from 'svelte';
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import Notice from '../components/Notice.svelte';
  import ProblemNotice from '../frame/ProblemNotice.svelte';
  import type { PerforceAccount } from '../generated';
  import * as backend from '../lib/backend';
  import { hintFor } from '../lib/problems';
  import type { Prompt } from '../stores/account-prompt.svelte';
  import { Attempt } from '../stores/attempt.svelte';

  let { prompt }: { prompt: Prompt } = $props();

  const attempt = new Attempt();
  let account = $state.raw<PerforceAccount>();
  const fingerprint = $derived(account?.problem?.found);
  const changed = $derived(account?.problem?.code === 'p4-fingerprint-changed');

  const askServer = () =>
    attempt.run(async () => {
      const perforce = await backend.askPerforce(prompt.workspace.target);
      if (perforce.state === 'logged-in' || perforce.state === 'logged-out') prompt.end(true);
      else if (perforce.state === 'untrusted' && perforce.problem?.found) account = perforce;
      else throw perforce.problem ?? 'p4 gave no fingerprint';
    });

  const trust = (shown: string) =>
    attempt.run(async () => {
      await backend.trustPerforce(prompt.workspace.target, shown);
      prompt.end(true);
    });

  onMount(askServer);
  onDestroy(backend.cancelSignIn);
</script>

<Dialog title="Trust {account?.server ?? 'this Perforce server'}?" onclose={() => prompt.end(false)}>
  {#if changed && account?.problem}
    <Notice severity="error">The server’s fingerprint has changed. {hintFor(account.problem)}</Notice>
  {/if}
  {#if fingerprint}
    <p>Trust it only if the studio’s administrator gives you this same fingerprint:</p>
    <code class="selectable">{fingerprint}</code>
  {:else if attempt.busy}
    <p class="muted" role="status">Asking the server…</p>
  {/if}
  {#if attempt.problem}<ProblemNotice problem={attempt.problem} />{/if}
  {#snippet actions()}
    <Button onclick={() => prompt.end(false)}>Cancel</Button>
    {#if fingerprint}
      <Button variant={changed ? 'danger' : 'primary'} disabled={attempt.busy} onclick={() => trust(fingerprint)}>
        Trust this server
      </Button>
    {/if}
  {/snippet}
</Dialog>

<style>
  code {
    padding: 10px 12px;
    border-radius: var(--radius);
    background: var(--hover);
    font: var(--text-small) var(--font-mono);
    text-align: center;
  }
</style>
