<script lang="ts">
  import { Download } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import { jobs } from '../../stores/jobs.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import SetUpDialog from './SetUpDialog.svelte';
  import { cureFor, hasPublicRoute } from './status';

  let { workspace }: { workspace: Workspace } = $props();

  let open = $state(false);
  const curable = $derived(
    (workspace.reports ?? []).filter(
      (it) =>
        (cureFor(workspace, it) || hasPublicRoute(workspace, it)) && !jobs.for(workspace.target, it.platform)?.active,
    ),
  );
  const publicPlatforms = $derived(curable.filter((it) => hasPublicRoute(workspace, it)).map((it) => it.platform));
</script>

{#if curable.length > 0}
  <Button icon={Download} onclick={() => (open = true)}>Set up all ({curable.length})</Button>
{/if}
{#if open}<SetUpDialog target={workspace.target} {publicPlatforms} onclose={() => (open = false)} />{/if}
