<script lang="ts">
  import Notice from '../components/Notice.svelte';
  import Prose from '../components/Prose.svelte';
  import type { Diagnostic } from '../generated';
  import { hintFor, needsAccount, remedyFor } from '../lib/problems';
  import RemedyButton from './RemedyButton.svelte';

  let { diagnostic }: { diagnostic: Diagnostic } = $props();
  const { severity, message, location, line } = $derived(diagnostic);
  const hint = $derived(hintFor(diagnostic));
</script>

<Notice {severity}>
  <p><Prose text={message} /></p>
  {#if hint}<p class="muted small"><Prose text={hint} /></p>{/if}
  {#if location}<p class="muted small">{location}{line === null ? '' : `, line ${line}`}</p>{/if}
  {#snippet actions()}
    {#if needsAccount(diagnostic)}<RemedyButton remedy={remedyFor(diagnostic)} />{/if}
  {/snippet}
</Notice>
