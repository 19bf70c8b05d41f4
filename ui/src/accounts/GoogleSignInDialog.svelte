<!-- @component Starts a sign-in in the browser, and waits for it. -->
<script lang="ts">
  import { Check, Copy, LoaderCircle } from '@lucide/svelte';
  import { onMount } from 'svelte';
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import TextField from '../components/TextField.svelte';
  import ProblemNotice from '../frame/ProblemNotice.svelte';
  import * as backend from '../lib/backend';
  import type { Prompt } from '../stores/account-prompt.svelte';
  import { Attempt } from '../stores/attempt.svelte';

  let { prompt }: { prompt: Prompt } = $props();

  const attempt = new Attempt();
  let address = $state('');
  let copied = $state(false);
  let row = $state<HTMLElement>();

  const signIn = () =>
    attempt.run(async () => {
      [address, copied] = ['', false];
      await backend.signInGoogle(prompt.workspace.target, (given) => (address = given));
      prompt.end(true);
    });

  function cancel() {
    void backend.cancelSignIn();
    prompt.end(false);
  }

  async function copy() {
    // Where the web view keeps the clipboard to itself, the address is at least ready for the keyboard.
    row?.querySelector('input')?.select();
    copied = await navigator.clipboard.writeText(address).then(
      () => true,
      () => false,
    );
  }

  onMount(signIn);
</script>

<Dialog title="Sign in with Google" onclose={cancel}>
  {#if attempt.problem}
    <ProblemNotice problem={attempt.problem} />
  {:else}
    <p class="row" role="status"><LoaderCircle size={15} class="spin" />Waiting for you to finish in the browser…</p>
    <p class="muted">
      Turnkey asks only to read Drive. If no browser opened, paste this address into one on this machine.
    </p>
    <div class="row" bind:this={row}>
      <TextField bare label="Sign-in address" readonly value={address} />
      <Button icon={copied ? Check : Copy} disabled={!address} onclick={copy}>{copied ? 'Copied' : 'Copy'}</Button>
    </div>
  {/if}
  {#snippet actions()}
    <Button onclick={cancel}>Cancel</Button>
    {#if attempt.problem}<Button variant="primary" onclick={signIn}>Sign in again</Button>{/if}
  {/snippet}
</Dialog>

<style>
  .row {
    display: flex;
    align-items: center;
    gap: 8px;
  }
</style>
