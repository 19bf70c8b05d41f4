<!-- @component One device in the plan: the build that it gets, or why it gets none. -->
<script lang="ts">
  import Badge from '../../components/Badge.svelte';
  import Checkbox from '../../components/Checkbox.svelte';
  import Path from '../../components/Path.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { DeployAction, Device } from '../../generated';
  import { formatBytes } from '../../lib/format';

  interface Props {
    device: Device;
    action: DeployAction | undefined;
    planning: boolean;
    /** It is one of several, and can be left out. */
    optional: boolean;
    included: boolean;
    retry: () => void;
  }

  let { device, action, planning, optional, included = $bindable(), retry }: Props = $props();
</script>

<li>
  <div>
    {#if optional}<Checkbox bare label="Include {device.name}" bind:checked={included} />{/if}
    <strong class="truncate" title={device.id}>{device.name}</strong>
    {#if device.simulated}<Badge>Simulated</Badge>{/if}
    {#if action?.kind === 'deploy'}
      <span class="end build truncate" title={action.package.name}>{action.package.name}</span>
    {:else if planning}
      <span class="end muted">Asking the device…</span>
    {/if}
  </div>
  {#if action?.kind === 'refuse'}
    <div class="refusal"><ProblemNotice problem={action} severity="warning" {retry} /></div>
  {:else}
    <div class={['muted small', { optional }]}>
      {#if action}
        {@const { source, size } = action.package}
        <Path path={source} />
        <span class="end">{size === null ? '' : formatBytes(size)}</span>
      {:else}
        <span class="truncate">{device.platform} · {device.id}</span>
      {/if}
    </div>
  {/if}
</li>

<style>
  .build {
    max-width: 55%;
  }
  .optional {
    padding-left: 24px;
  }
  .refusal {
    margin-top: 6px;
  }
  .refusal > :global(*) {
    flex: 1;
    min-width: 0;
  }
</style>
