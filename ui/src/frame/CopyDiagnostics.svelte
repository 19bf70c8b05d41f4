<!-- @component Copies the report, and shows it, so that the user knows what they are about to pass on. -->
<script lang="ts">
  import { ClipboardCopy } from '@lucide/svelte';
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import Transcript from '../components/Transcript.svelte';
  import type { Target } from '../generated';
  import * as backend from '../lib/backend';
  import { Reading } from '../stores/reading.svelte';
  import ProblemNotice from './ProblemNotice.svelte';

  let { target }: { target: Target } = $props();

  let report = $state.raw<Reading<string> | null>(null);

  function copy() {
    report = new Reading(() => backend.copyDiagnostics(target));
    void report.read();
  }
</script>

<Button icon={ClipboardCopy} onclick={copy}>Copy diagnostics</Button>
{#if report}
  <Dialog title={report.value ? 'Copied to the clipboard' : 'Diagnostics'} onclose={() => (report = null)}>
    {#if report.problem}
      <ProblemNotice problem={report.problem} retry={report.read} />
    {:else}
      <Transcript tall follow={false} label="Report" text={report.value ?? 'Checking this machine and its sources…'} />
    {/if}
    {#snippet actions()}<Button onclick={() => (report = null)}>Close</Button>{/snippet}
  </Dialog>
{/if}
