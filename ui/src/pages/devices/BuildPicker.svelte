<!-- @component Offers the manifests' builds for some platforms, or a file or folder. -->
<script lang="ts">
  import Button from '../../components/Button.svelte';
  import Notice from '../../components/Notice.svelte';
  import Select from '../../components/Select.svelte';
  import PathField from '../../frame/PathField.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import * as backend from '../../lib/backend';
  import { buildsFor, entryOf, labelOf } from '../../lib/builds';
  import { projectName } from '../../lib/format';
  import type { BuildChoice } from '../../stores/deploy-prompt.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';

  interface Props {
    workspace: Workspace;
    platforms: string[];
    choice: BuildChoice | undefined;
  }

  let { workspace, platforms, choice = $bindable() }: Props = $props();

  const PICKERS = { 'File…': () => backend.chooseBuild(false), 'Folder…': () => backend.chooseBuild(true) };

  const { project } = $derived(workspace.target);
  const builds = $derived(buildsFor(workspace.catalog?.packages ?? [], platforms, project && projectName(project)));
  const options = $derived<{ label: string; value: BuildChoice }[]>([
    ...(platforms.length > 1 ? [{ label: 'The latest for each device', value: { kind: 'latest' } as const }] : []),
    ...builds.map((it) => ({ label: labelOf(it), value: entryOf(it) })),
    { label: 'A file or folder', value: { kind: 'path', path: '' } },
  ]);
  const path = $derived(choice?.kind === 'path' ? choice.path : '');
  const index = $derived(
    choice?.kind === 'path'
      ? options.length - 1
      : options.findIndex((it) => JSON.stringify(it.value) === JSON.stringify(choice)),
  );

  // The sources may answer after the dialog has opened.
  $effect(() => {
    if (index < 0 && builds.length > 0) choice = options[0]?.value;
  });
</script>

{#if builds.length > 0}
  <Select label="Build" onchange={(event) => (choice = options[event.currentTarget.selectedIndex]?.value)}>
    {#each options as { label }, place (place)}<option selected={place === index}>{label}</option>{/each}
  </Select>
{:else if workspace.catalogProblem}
  <ProblemNotice problem={workspace.catalogProblem} retry={() => workspace.readCatalog()} />
{:else if !path}
  <Notice severity="note">
    {workspace.readingCatalog
      ? 'Looking for your studio’s builds…'
      : `Your studio’s sources offer no build for ${platforms.join(' or ')}. Choose a file or folder.`}
    {#snippet actions()}
      <Button disabled={workspace.readingCatalog} onclick={() => workspace.readCatalog()}>Refresh</Button>
    {/snippet}
  </Notice>
{/if}
{#if builds.length === 0 || choice?.kind === 'path'}
  <PathField
    label="Path of the build"
    placeholder="Type a path and press Enter"
    {path}
    pickers={PICKERS}
    onpath={(path) => (choice = { kind: 'path', path })}
  />
{/if}
