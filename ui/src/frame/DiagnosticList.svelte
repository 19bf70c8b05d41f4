<!-- @component The first few diagnostics, so that one bad file does not push the others off the page. -->
<script lang="ts">
  import Button from '../components/Button.svelte';
  import DiagnosticNotice from './DiagnosticNotice.svelte';
  import type { Diagnostic } from '../generated';

  let { diagnostics }: { diagnostics: Diagnostic[] } = $props();

  let most = $state(3);
</script>

{#if diagnostics.length > 0}
  <div>
    {#each diagnostics.slice(0, most) as diagnostic, index (index)}<DiagnosticNotice {diagnostic} />{/each}
    {#if diagnostics.length > most}
      <Button variant="quiet" onclick={() => (most += 100)}>Show more ({diagnostics.length - most} left)</Button>
    {/if}
  </div>
{/if}

<style>
  div {
    display: grid;
    gap: 6px;
    margin: 2px 0 6px;
  }
</style>
