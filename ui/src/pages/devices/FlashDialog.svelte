<!-- @component Shows the plan, which names each device, and takes a separate agreement for each danger in it. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import Badge from '../../components/Badge.svelte';
  import Button from '../../components/Button.svelte';
  import Checkbox from '../../components/Checkbox.svelte';
  import Dialog from '../../components/Dialog.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import Notice from '../../components/Notice.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { Flash, FlashPreview, FlashRequest, Target } from '../../generated';
  import * as backend from '../../lib/backend';
  import { count, formatBytes } from '../../lib/format';
  import { Reading } from '../../stores/reading.svelte';
  import { flashPrompt } from '../../stores/flash-prompt.svelte';
  import { jobs } from '../../stores/jobs.svelte';

  let { target, request }: { target: Target; request: FlashRequest } = $props();

  const preview = new Reading<FlashPreview>(() => backend.planFlash(target, request));
  let wipe = $state(false);
  let downgrade = $state(false);

  const steps = $derived(preview.value?.plan.steps ?? []);
  const flashes = $derived(steps.flatMap(({ action }) => (action.kind === 'flash' ? [action] : [])));
  const wiped = $derived(flashes.filter((it) => it.wipe));
  const downgraded = $derived(flashes.filter((it) => it.downgrade));
  const agreed = $derived((wipe || wiped.length === 0) && (downgrade || downgraded.length === 0));
  const title = $derived.by(() => {
    if (!preview.value) return 'Flash';
    return flashes.length > 0 ? `Flash ${count(flashes.length, 'device')}?` : 'Nothing to flash';
  });

  const names = (list: Flash[]) => list.map(({ device }) => `${device.name} (${device.id})`).join(', ');

  function close(next: typeof flashPrompt.current = null) {
    if (preview.value) void backend.discardPlan(preview.value.id);
    flashPrompt.current = next;
  }

  function start() {
    if (preview.value) void jobs.flash(target, preview.value, { flash: true, wipe, downgrade });
    flashPrompt.current = null;
  }

  onMount(preview.read);
</script>

<Dialog {title} onclose={() => close()}>
  {#if preview.problem}
    <ProblemNotice problem={preview.problem} retry={preview.read} />
  {:else if !preview.value}
    <EmptyState title="Asking the devices…" />
  {:else}
    <ul class="card rows">
      {#each steps as { address, action } (address)}
        <li>
          {#if action.kind === 'flash'}
            <div>
              <strong class="truncate">{action.device.name}</strong>
              {#if action.device.simulated}<Badge>Simulated</Badge>{/if}
              {#if action.downgrade}<Badge tone="warning">Downgrade</Badge>{/if}
              <span class="end">{action.device.softwareVersion ?? 'Unknown'} → {action.package.version}</span>
            </div>
            <div class="muted small">
              <span class="truncate">{address}</span>
              <span class="end">{action.package.size === null ? '' : formatBytes(action.package.size)}</span>
            </div>
          {:else if action.kind === 'keep'}
            <div class="muted">
              <span class="truncate">{action.name}</span>
              <span class="end">Runs {action.softwareVersion} already</span>
            </div>
          {:else}
            <ProblemNotice problem={{ ...action, message: `${address}: ${action.message}` }} severity="warning" />
          {/if}
        </li>
      {/each}
    </ul>
    {#if wiped.length > 0}
      <Notice severity="warning">
        <Checkbox label="Erase all user data on {names(wiped)}. This cannot be undone." bind:checked={wipe} />
      </Notice>
    {/if}
    {#if downgraded.length > 0}
      <Notice severity="warning">
        <Checkbox
          label="Downgrade {names(downgraded)}. An older system may not start unless its data is erased."
          bind:checked={downgrade}
        />
      </Notice>
    {/if}
    {#if flashes.length > 0}
      <p class="muted">
        {wiped.length > 0 ? '' : 'User data is kept.'} Leave each device plugged in and powered until it has finished.
      </p>
    {/if}
  {/if}
  {#snippet actions()}
    <Button onclick={() => close()}>Cancel</Button>
    {#if flashes.length > 0}
      <Button variant={wiped.length > 0 ? 'danger' : 'primary'} disabled={!agreed} onclick={start}>
        {wiped.length > 0 ? 'Erase and flash' : 'Flash'}
      </Button>
    {:else if steps.some((it) => it.action.kind === 'keep')}
      <Button onclick={() => close({ target, request: { ...request, force: true } })}>Flash again anyway…</Button>
    {/if}
  {/snippet}
</Dialog>
