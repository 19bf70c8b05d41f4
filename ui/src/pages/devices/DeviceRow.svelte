<script lang="ts">
  import { Ellipsis, X } from '@lucide/svelte';
  import Badge from '../../components/Badge.svelte';
  import Button from '../../components/Button.svelte';
  import Checkbox from '../../components/Checkbox.svelte';
  import Menu from '../../components/Menu.svelte';
  import Status from '../../components/Status.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { DeviceAction, DeviceReport } from '../../generated';
  import JobProgress from '../../jobs/JobProgress.svelte';
  import JobReport from '../../jobs/JobReport.svelte';
  import LogButton from '../../jobs/LogButton.svelte';
  import { lookOf } from '../../jobs/looks';
  import * as backend from '../../lib/backend';
  import { Attempt } from '../../stores/attempt.svelte';
  import { addressOf } from '../../stores/devices.svelte';
  import { flashPrompt } from '../../stores/flash-prompt.svelte';
  import { jobs } from '../../stores/jobs.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import { ACTION_LABELS, describeSoftware, lookOfDevice } from './status';

  interface Props {
    workspace: Workspace;
    device: DeviceReport;
    selectable: boolean;
    selected: boolean;
  }

  let { workspace, device, selectable, selected = $bindable() }: Props = $props();

  const control = new Attempt();
  let asked = $state<DeviceAction | null>(null);
  const address = $derived(addressOf(device));
  const job = $derived(jobs.forDevice(address));
  const items = $derived(device.actions.map((it) => ({ label: ACTION_LABELS[it], run: () => act(it) })));

  const act = (action: DeviceAction) =>
    control.run(async () => {
      asked = action;
      await backend.controlDevice(workspace.target, address, action);
      void workspace.devices.look();
    });

  function update() {
    const request = { devices: [address], version: null, wipe: false, force: false };
    flashPrompt.current = { target: workspace.target, request };
  }
</script>

<li class={{ selected }} data-device={address}>
  <div class="line">
    <Checkbox bare label="Select {device.name}" disabled={!selectable} bind:checked={selected} />
    <div class="who">
      <p class="title">
        <strong class="truncate" title={device.name}>{device.name}</strong>
        {#if device.simulated}<Badge>Simulated</Badge>{/if}
      </p>
      <p class="truncate muted small" title={address}>
        {[device.platform, device.type, device.id].filter(Boolean).join(' · ')}
      </p>
    </div>
    <Status {...job?.active ? lookOf(job) : lookOfDevice(device)} />
    <div class="detail">
      {#if job?.active}
        <JobProgress {job} />
        <Button icon={X} aria-label="Cancel flashing {device.name}" onclick={() => job.cancel()}>Cancel</Button>
      {:else}
        <span class="software truncate muted" title={describeSoftware(device)}>{describeSoftware(device)}</span>
        {#if asked && !control.problem}
          <span class="muted small" role="status">{ACTION_LABELS[asked]}{control.busy ? '…' : ' sent'}</span>
        {:else if job && job.state.kind !== 'failed'}
          <span class="muted small">{lookOf(job).word}</span>
        {/if}
        {#if job}<LogButton {job} />{/if}
        {#if device.update && selectable}
          <Button
            variant={device.status === 'valid' || selected ? 'secondary' : 'primary'}
            aria-label="Update {device.name}"
            onclick={update}
          >
            Update…
          </Button>
        {:else if device.status.startsWith('too') && !device.busy}
          <span class="muted small">{workspace.readingCatalog ? 'Looking for packages…' : 'No package fits'}</span>
        {/if}
        {#if items.length > 0 && !device.busy}
          <Menu label="Control {device.name}" icon={Ellipsis} {items} align="right" />
        {/if}
      {/if}
    </div>
  </div>
  <div class="notices">
    {#if job}<JobReport {job} />{/if}
    {#if device.problem && !job?.active}<ProblemNotice problem={device.problem} severity="warning" />{/if}
    {#if control.problem}
      <ProblemNotice
        problem={control.problem}
        retry={() => asked && act(asked)}
        dismiss={() => (control.problem = asked = null)}
      />
    {/if}
  </div>
</li>

<style>
  li {
    border-top: 1px solid var(--line);
  }
  li:last-child {
    border-radius: 0 0 9px 9px;
  }
  .selected {
    background: var(--accent-soft);
  }
  .line {
    display: grid;
    grid-template-columns: 16px minmax(0, 3fr) 100px minmax(0, 5fr);
    align-items: center;
    gap: 12px;
    height: 54px;
    padding: 0 10px 0 14px;
  }
  .title,
  .detail {
    display: flex;
    align-items: center;
    gap: 8px;
    white-space: nowrap;
  }
  strong {
    font-weight: 600;
  }
  .software {
    flex: 1;
  }
  .notices:has(> :global(*)) {
    display: grid;
    gap: 6px;
    padding: 0 10px 10px 42px;
  }
</style>
