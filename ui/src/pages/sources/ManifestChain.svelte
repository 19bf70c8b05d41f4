<script lang="ts">
  import { ListTree, LoaderCircle, RefreshCw } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import { count } from '../../lib/format';
  import type { Workspace } from '../../stores/workspace.svelte';
  import Card from '../../components/Card.svelte';
  import { growTree } from './chain';
  import DiagnosticList from '../../frame/DiagnosticList.svelte';
  import ManifestBranches from './ManifestBranches.svelte';

  let { workspace }: { workspace: Workspace } = $props();

  const { catalog, readingCatalog } = $derived(workspace);
  const tree = $derived(catalog && growTree(catalog));
</script>

<Card title="Manifests" icon={ListTree}>
  {#snippet aside()}
    {#if readingCatalog}<LoaderCircle size={13} class="spin muted" aria-label="Still reading" />{/if}
    {#if catalog}<span class="muted small">{count(catalog.packages.length, 'package')}</span>{/if}
    <Button icon={RefreshCw} onclick={() => workspace.refresh()}>Refresh</Button>
  {/snippet}
  {#if tree}
    {#if tree.roots.length === 0}<p class="muted">There is no manifest to read yet. Add one below.</p>{/if}
    <ManifestBranches branches={tree.roots} />
    <DiagnosticList diagnostics={tree.elsewhere} />
  {:else if readingCatalog}
    <EmptyState title="Reading the studio’s manifests…" />
  {:else}
    <EmptyState icon={ListTree} title="No manifest could be read" />
  {/if}
</Card>
