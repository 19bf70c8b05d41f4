<script lang="ts">
  import { Cable, LoaderCircle, Tag } from '@lucide/svelte';
  import { onMount } from 'svelte';
  import Button from '../../components/Button.svelte';
  import Checkbox from '../../components/Checkbox.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import Menu from '../../components/Menu.svelte';
  import Prose from '../../components/Prose.svelte';
  import DiagnosticNotice from '../../frame/DiagnosticNotice.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { DeviceReport } from '../../generated';
  import { count } from '../../lib/format';
  import { distinct } from '../../lib/lists';
  import { deployPrompt } from '../../stores/deploy-prompt.svelte';
  import { addressOf } from '../../stores/devices.svelte';
  import { flashPrompt } from '../../stores/flash-prompt.svelte';
  import { jobs } from '../../stores/jobs.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import SourceNotices from '../platforms/SourceNotices.svelte';
  import DeviceRow from './DeviceRow.svelte';
  import { asUnplugged } from './status';

  let { workspace }: { workspace: Workspace } = $props();

  const ticked = $state<Record<string, boolean>>({});
  let wanted = $state<string | null>(null);
  let wipe = $state(false);

  const { devices } = $derived(workspace);
  const rows = $derived(distinct([...devices.all, ...jobs.unsettledOnDevices.map(asUnplugged)], addressOf));
  const selectable = $derived(devices.all.filter(canSelect));
  const chosen = $derived(selectable.filter((it) => ticked[addressOf(it)]));
  const toFlash = $derived(chosen.filter((it) => it.versions.length > 0));
  const toInstallOn = $derived(chosen.filter((it) => it.canDeploy));
  const versions = $derived(distinct(chosen.flatMap((it) => it.versions)));
  const version = $derived(versions.find((it) => it === wanted) ?? null);
  const versionItems = $derived(
    [null, ...versions].map((it) => ({
      label: it ?? 'Best version',
      checked: it === version,
      run: () => (wanted = it),
    })),
  );
  const missingTools = $derived(devices.diagnostics.filter((it) => it.code === 'tool-missing'));
  const troubles = $derived(devices.diagnostics.filter((it) => !missingTools.includes(it)));

  function canSelect(device: DeviceReport): boolean {
    const hasUse = device.versions.length > 0 || device.canDeploy;
    return hasUse && !device.busy && !jobs.forDevice(addressOf(device))?.active;
  }

  function tickAll(value: boolean) {
    for (const device of selectable) ticked[addressOf(device)] = value;
  }

  function flash() {
    const request = { devices: toFlash.map(addressOf), version, wipe, force: false };
    flashPrompt.current = { target: workspace.target, request };
  }

  // What was chosen for one flash, erasing above all, must not carry over to the next.
  $effect(() => {
    for (const address of Object.keys(ticked)) if (jobs.forDevice(address)?.active) ticked[address] = false;
    if (toFlash.length === 0) wipe = false;
  });

  onMount(() => devices.watch());
</script>

{#if devices.problem}<ProblemNotice problem={devices.problem} retry={devices.look} />{/if}
<SourceNotices {workspace} />
{#each troubles as diagnostic (diagnostic.message)}<DiagnosticNotice {diagnostic} />{/each}
{#if rows.length > 0}
  <section class="card" aria-label="Connected devices">
    <header class="card-header">
      <Checkbox
        bare
        label="Select all"
        disabled={selectable.length === 0}
        indeterminate={chosen.length > 0 && chosen.length < selectable.length}
        bind:checked={() => chosen.length > 0 && chosen.length === selectable.length, tickAll}
      />
      <h2>{chosen.length > 0 ? `${chosen.length} selected` : count(rows.length, 'device')}</h2>
      {#if devices.looking}<LoaderCircle size={13} class="spin muted" aria-label="Still looking" />{/if}
      {#if toFlash.length > 0}
        <Checkbox label="Erase user data" bind:checked={wipe} />
        <Menu label="Version" icon={Tag} items={versionItems} align="right">{version ?? 'Best version'}</Menu>
        <Button variant="primary" onclick={flash}>Flash {count(toFlash.length, 'device')}…</Button>
      {/if}
      {#if toInstallOn.length > 0}
        <Button
          variant={toFlash.length > 0 ? 'secondary' : 'primary'}
          aria-label="Install build on the selected devices"
          onclick={() => (deployPrompt.current = { devices: toInstallOn })}
        >
          Install build…
        </Button>
      {:else if chosen.length === 0 && selectable.length > 0}
        <span class="muted small">Select devices to choose a version, or to work on several at once</span>
      {/if}
    </header>
    <ul>
      {#each rows as device (addressOf(device))}
        <DeviceRow
          {workspace}
          {device}
          selectable={selectable.includes(device)}
          bind:selected={() => chosen.includes(device), (value) => (ticked[addressOf(device)] = value)}
        />
      {/each}
    </ul>
  </section>
{:else if devices.looking}
  <EmptyState title="Looking for devices…" />
{:else}
  <EmptyState
    icon={Cable}
    title="No device is connected"
    detail="Plug in a phone or a dev kit and switch it on. It appears here by itself. An Android phone needs USB debugging turned on."
  >
    <Button onclick={devices.look}>Look again</Button>
  </EmptyState>
{/if}
{#if missingTools.length > 0}
  <details class="muted small">
    <summary>Some kinds of device cannot be seen from this machine</summary>
    {#each missingTools as { message, hint } (message)}<p class="selectable">
        {message}. <Prose text={hint ?? ''} />
      </p>{/each}
  </details>
{/if}

<style>
  header {
    gap: 12px;
    padding-right: 10px;
  }
  details p {
    margin: 4px 0 0 14px;
  }
</style>
