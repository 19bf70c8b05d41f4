<script lang="ts">
  import { Layers } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import Notice from '../../components/Notice.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import Welcome from '../../frame/Welcome.svelte';
  import { selection } from '../../stores/selection.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import PlatformPanel from './PlatformPanel.svelte';
  import PlatformRow from './PlatformRow.svelte';
  import SourceNotices from './SourceNotices.svelte';
  import { moveFocus } from '../../lib/keyboard';

  let { workspace }: { workspace: Workspace } = $props();

  let chosen = $state<string | null>(null);
  let list = $state<HTMLElement>();
  const reports = $derived(workspace.reports);
  const selected = $derived(reports?.find((it) => it.platform === chosen) ?? reports?.[0]);

  function onkeydown(event: KeyboardEvent) {
    if (list) moveFocus(event, list.querySelectorAll('[aria-pressed]'))?.click();
  }
</script>

{#if !selection.engine && !workspace.catalog?.packages.length}
  <SourceNotices {workspace} />
  <Welcome />
{:else if workspace.statusProblem}
  <ProblemNotice problem={workspace.statusProblem} retry={() => workspace.refresh()} />
{:else if !reports}
  <EmptyState title="Checking this machine…" />
{:else if !selected}
  <EmptyState
    icon={Layers}
    title="No platforms to set up"
    detail="This engine has no platform that can be built on this machine, and its manifests name none."
  >
    <Button onclick={selection.addEngine}>Choose an engine folder…</Button>
  </EmptyState>
{:else}
  {#if !selection.engine}
    <Notice severity="note">
      No engine is chosen, so any version of an SDK counts as ready.
      {#snippet actions()}<Button onclick={selection.addEngine}>Choose an engine folder…</Button>{/snippet}
    </Notice>
  {/if}
  <SourceNotices {workspace} />
  <ul class="card" aria-label="Platforms" bind:this={list}>
    {#each reports as report (report.platform)}
      <PlatformRow
        {workspace}
        {report}
        selected={report === selected}
        onselect={() => (chosen = report.platform)}
        {onkeydown}
      />
    {/each}
  </ul>
  {#key selected.platform}<PlatformPanel {workspace} report={selected} />{/key}
{/if}

<style>
  ul {
    flex: none;
    max-height: 38vh;
    overflow-y: auto;
  }
</style>
