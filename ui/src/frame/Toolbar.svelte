<script lang="ts">
  import { Box, FolderOpen, Gamepad2, RefreshCw } from '@lucide/svelte';
  import type { Snippet } from 'svelte';
  import Button from '../components/Button.svelte';
  import Menu, { type MenuItem } from '../components/Menu.svelte';
  import type { EngineInfo } from '../generated';
  import { fileName, projectName } from '../lib/format';
  import { selection } from '../stores/selection.svelte';
  import type { Workspace } from '../stores/workspace.svelte';
  import DiagnosticsButton from './DiagnosticsButton.svelte';

  let { engine, workspace, children }: { engine: EngineInfo | null; workspace: Workspace; children: Snippet } =
    $props();

  const project = $derived(workspace.target.project);
  const projectLabel = $derived(project ? projectName(project) : 'No project');

  const engineItems: MenuItem[] = $derived([
    ...selection.engines.map((it) => ({
      label: `Unreal Engine ${it.version}${it.sample ? ' (sample)' : ''}`,
      detail: it.root,
      checked: it.root === engine?.root,
      run: () => selection.selectEngine(it),
    })),
    { label: 'Choose an engine folder…', icon: FolderOpen, run: selection.addEngine },
  ]);

  const projectItems: MenuItem[] = $derived([
    { label: 'No project', detail: 'Show every platform', checked: !project, run: selection.closeProject },
    ...(project ? [{ label: projectLabel, detail: project, checked: true, run: () => workspace.refresh() }] : []),
    { label: 'Open a project…', icon: FolderOpen, run: selection.chooseProject },
  ]);
</script>

<header>
  <Menu label="Engine" icon={Box} items={engineItems}>
    {#if engine}
      <strong>UE {engine.version}</strong>
      <span class="name truncate muted">{engine.sample ? 'Sample' : fileName(engine.root)}</span>
    {:else}<span class="muted">No engine</span>{/if}
  </Menu>
  <Menu label="Project" icon={Gamepad2} items={projectItems}>
    <span class={['name truncate', { muted: !project }]}>{projectLabel}</span>
  </Menu>
  <div class="end">
    <DiagnosticsButton {workspace} />
    <Button variant="quiet" icon={RefreshCw} aria-label="Refresh" onclick={() => workspace.refresh()} />
    {@render children()}
  </div>
</header>

<style>
  header,
  .end {
    display: flex;
    flex: none;
    align-items: center;
    gap: 8px;
  }
  header {
    height: 48px;
    padding: 0 var(--gutter);
    border-bottom: 1px solid var(--line);
  }
  .end {
    margin-left: auto;
  }
  strong {
    font-weight: 500;
  }
  .name {
    max-width: 200px;
  }
</style>
