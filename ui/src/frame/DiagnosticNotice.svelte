<script lang="ts">
  import Notice from '../components/Notice.svelte';
  import Prose from '../components/Prose.svelte';
  import type { Diagnostic } from '../generated';

  let { diagnostic }: { diagnostic: Diagnostic } = $props();
  const { severity, message, hint, location, line } = $derived(diagnostic);
</script>

<Notice {severity}>
  <p><Prose text={message} /></p>
  {#if hint}<p class="muted small"><Prose text={hint} /></p>{/if}
  {#if location}<p class="muted small">{location}{line === null ? '' : `, line ${line}`}</p>{/if}
</Notice>
