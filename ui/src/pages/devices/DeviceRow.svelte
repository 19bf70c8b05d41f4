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
  import { DeployJob } from '../../stores/deploy-job.svelte';
  import { deployPrompt } from '../../stores/deploy-prompt.svelte';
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

  const installBuild = () => (deployPrompt.current = { devices: [device] });

  function update() {
    const request = { devices: [address], version: null, wipe: false, force: false };
    flashPrompt.current = { target: workspace.target, request };
  }
</script>

<li class={['list-row', { selected }]} data-device={address}>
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
        <Button
          icon={X}
          aria-label="Cancel {job instanceof DeployJob ? 'installing on' : 'flashing'} {device.name}"
          onclick={() => job.cancel()}
        >
          Cancel
        </Button>
      {:else}
        <span class="software muted" title={describeSoftware(device)}>{describeSoftware(device)}</span>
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
        {#if device.canDeploy && selectable}
          <Button aria-label="Install build on {device.name}" onclick={installBuild}>Install build…</Button>
        {/if}
        {#if items.length > 0 && !device.busy}
          <Menu label="Control {device.name}" icon={Ellipsis} {items} align="right" />
        {/if}
      {/if}
    </div>
  </div>
  <div class="notices">
    {#if asked && !control.problem && !job?.active}
      <p class="ending muted small" role="status">{ACTION_LABELS[asked]}{control.busy ? '…' : ' sent'}</p>
    {/if}
    {#if job && !job.active}
      <div class="ending small">
        <Status {...lookOf(job)} />
        <span class="truncate muted" title={job.payload}>{job.payload}</span>
        <LogButton {job} />
      </div>
    {/if}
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
  li:last-child {
    border-radius: 0 0 9px 9px;
  }
  .selected {
    background: var(--accent-soft);
  }
  .line {
    grid-template-columns: 16px minmax(0, 3fr) 100px minmax(0, 5fr);
  }
  .title,
  .detail {
    display: flex;
    align-items: center;
    gap: 8px;
    white-space: nowrap;
  }
  .software {
    flex: 1;
    max-height: 2.8em;
    overflow: hidden;
    white-space: normal;
  }
  .notices {
    --indent: 42px;
  }
  .ending {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .ending:first-child {
    margin-top: -6px;
  }
</style>
