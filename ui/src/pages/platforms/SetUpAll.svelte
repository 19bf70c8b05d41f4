<script lang="ts">
  import { Download } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import { jobs } from '../../stores/jobs.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import { cureFor } from './status';

  let { workspace }: { workspace: Workspace } = $props();

  const orders = $derived(
    (workspace.reports ?? []).flatMap((report) => {
      const { target } = workspace;
      const cure = cureFor(workspace, report);
      if (!cure || jobs.for(target, report.platform)?.active) return [];
      return [{ target, platform: report.platform, package: cure, force: report.status === 'broken' }];
    }),
  );

  function installAll() {
    for (const order of orders) jobs.install(order);
  }
</script>

{#if orders.length > 0}
  <Button icon={Download} onclick={installAll}>Set up all ({orders.length})</Button>
{/if}
