<!-- @component Takes the choice of a build, and shows what each device would get before anything is installed. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import Button from '../../components/Button.svelte';
  import Checkbox from '../../components/Checkbox.svelte';
  import Dialog from '../../components/Dialog.svelte';
  import Notice from '../../components/Notice.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { DeployPreview, DeployRequest, Problem } from '../../generated';
  import * as backend from '../../lib/backend';
  import { requestFor } from '../../lib/builds';
  import { count } from '../../lib/format';
  import { distinct } from '../../lib/lists';
  import { toProblem } from '../../lib/problems';
  import { deployPrompt, type BuildChoice, type DeployQuestion } from '../../stores/deploy-prompt.svelte';
  import { addressOf } from '../../stores/devices.svelte';
  import { jobs } from '../../stores/jobs.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import BuildPicker from './BuildPicker.svelte';
  import DeployStep from './DeployStep.svelte';

  let { workspace, devices: named, initial }: DeployQuestion & { workspace: Workspace } = $props();

  let choice = $state.raw<BuildChoice | undefined>(untrack(() => initial));
  let allowDowngrade = $state(false);
  const unticked = $state<Record<string, boolean>>({});
  let attempts = $state(0);
  let preview = $state.raw<DeployPreview | null>(null);
  let problem = $state.raw<Problem | null>(null);
  let started: DeployPreview | null = null;

  const { target } = $derived(workspace);
  const devices = $derived(named ?? workspace.devices.all.filter((it) => it.platform === 'Android'));
  const platforms = $derived(named ? distinct(named.map((it) => it.platform)) : ['Android']);
  const request = $derived.by((): DeployRequest | null => {
    const addresses = devices.map(addressOf).filter((it) => !unticked[it] || devices.length === 1);
    if (!choice || addresses.length === 0 || (choice.kind === 'path' && !choice.path)) return null;
    return { ...requestFor(choice), devices: addresses, allowDowngrade };
  });
  // The devices are listed anew every few seconds, and only a real change calls for another plan.
  const question = $derived(JSON.stringify([target, request, devices.map((it) => it.state), attempts]));
  const steps = $derived(preview?.plan.steps ?? []);
  const ready = $derived(steps.filter((it) => it.action.kind === 'deploy').length);

  const close = () => (deployPrompt.current = null);

  function start() {
    started = preview;
    if (preview && choice) void jobs.deploy(target, preview, choice);
    close();
  }

  /** Gives the function that gives the plan up. */
  function plan() {
    [preview, problem] = [null, null];
    if (!request) return;
    let isWanted = true;
    const planned = backend.planDeploy(target, request);
    planned.then(
      (it) => isWanted && (preview = it),
      (error: unknown) => isWanted && (problem = toProblem(error)),
    );
    return () => {
      isWanted = false;
      planned.then((it) => it !== started && backend.discardPlan(it.id)).catch(() => {});
    };
  }

  $effect(() => {
    void question;
    return untrack(plan);
  });
</script>

<Dialog title="Install a build" onclose={close}>
  <BuildPicker {workspace} {platforms} bind:choice />
  {#if problem}<ProblemNotice {problem} retry={() => attempts++} />{/if}
  {#if devices.length > 0}
    <ul class="card rows" aria-label="Devices">
      {#each devices as device (addressOf(device))}
        {@const address = addressOf(device)}
        <DeployStep
          {device}
          action={steps.find((it) => it.address === address)?.action}
          planning={!preview && !problem && request?.devices.includes(address) === true}
          optional={devices.length > 1}
          bind:included={() => !unticked[address], (value) => (unticked[address] = !value)}
          retry={() => attempts++}
        />
      {/each}
    </ul>
  {:else}
    <Notice severity="note">
      No Android device is connected. Plug one in, with USB debugging turned on.
      {#snippet actions()}<Button onclick={workspace.devices.look}>Look again</Button>{/snippet}
    </Notice>
  {/if}
  {#if platforms.includes('Android')}
    <Checkbox label="Allow a downgrade, if a device has a newer version of the game" bind:checked={allowDowngrade} />
  {/if}
  <p class="muted">Leave each device plugged in until it has finished.</p>
  {#snippet actions()}
    <Button onclick={close}>Cancel</Button>
    <Button variant="primary" disabled={ready === 0} onclick={start}>
      {devices.length > 1 && ready > 0 ? `Install on ${count(ready, 'device')}` : 'Install'}
    </Button>
  {/snippet}
</Dialog>
