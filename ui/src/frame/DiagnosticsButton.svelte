<!-- @component Counts what went wrong while the manifests and engine files were read, and lists it on request. -->
<script lang="ts">
  import { TriangleAlert } from '@lucide/svelte';
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import { count } from '../lib/format';
  import type { Workspace } from '../stores/workspace.svelte';
  import CopyDiagnostics from './CopyDiagnostics.svelte';
  import DiagnosticNotice from './DiagnosticNotice.svelte';

  let { workspace }: { workspace: Workspace } = $props();

  const MOST_SHOWN = 200;

  let open = $state(false);
  const diagnostics = $derived(
    workspace.diagnostics.toSorted((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error')),
  );
</script>

{#if diagnostics.length > 0}
  <Button variant="quiet" onclick={() => (open = true)}>
    <span class="count"><TriangleAlert size={14} />{count(diagnostics.length, 'problem')}</span>
  </Button>
{/if}
{#if open}
  <Dialog title="Problems in the manifests and set-up" onclose={() => (open = false)}>
    {#each diagnostics.slice(0, MOST_SHOWN) as diagnostic, index (index)}
      <DiagnosticNotice {diagnostic} />
    {:else}
      <p class="muted">There are none now.</p>
    {/each}
    {#if diagnostics.length > MOST_SHOWN}
      <p class="muted">And {diagnostics.length - MOST_SHOWN} more. The Sources page lists them by manifest.</p>
    {/if}
    {#snippet actions()}
      <CopyDiagnostics target={workspace.target} />
      <Button onclick={() => workspace.refresh()}>Read again</Button>
      <Button variant="primary" onclick={() => (open = false)}>Close</Button>
    {/snippet}
  </Dialog>
{/if}

<style>
  .count {
    display: flex;
    align-items: center;
    gap: 6px;
    color: var(--warning);
  }
</style>
