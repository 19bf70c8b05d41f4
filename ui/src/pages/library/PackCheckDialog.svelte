<!-- @component Checks the open project's asset packs, or those of an APK set. -->
<script lang="ts">
  import { CircleAlert, CircleCheck } from '@lucide/svelte';
  import { onMount } from 'svelte';
  import Button from '../../components/Button.svelte';
  import Dialog from '../../components/Dialog.svelte';
  import Status from '../../components/Status.svelte';
  import DiagnosticList from '../../frame/DiagnosticList.svelte';
  import PathField from '../../frame/PathField.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { Delivery, PackCheck, Target } from '../../generated';
  import * as backend from '../../lib/backend';
  import { count, formatBytes, projectName } from '../../lib/format';
  import { Reading } from '../../stores/reading.svelte';

  let { target, onclose }: { target: Target; onclose: () => void } = $props();

  const MODES: Record<Delivery, string> = {
    'install-time': 'Install-time',
    'fast-follow': 'Fast-follow',
    'on-demand': 'On-demand',
  };

  let path = $state('');
  let check = $state.raw<Reading<PackCheck> | null>(null);

  const errors = $derived(check?.value?.diagnostics.filter((it) => it.severity === 'error').length ?? 0);

  function run() {
    check = path || target.project ? new Reading(() => backend.checkPacks(target, path || null)) : null;
    void check?.read();
  }

  onMount(run);
</script>

<Dialog title="Check asset packs" {onclose}>
  <PathField
    label="Path of an .apks file or a project"
    placeholder={target.project ? `${projectName(target.project)}, the open project` : 'Type a path and press Enter'}
    {path}
    pickers={{ 'File…': backend.chooseApkSet }}
    onpath={(chosen) => {
      path = chosen;
      run();
    }}
  />
  {#if !check}
    <p class="muted">The check lists each pack, and finds what Google Play would refuse or the game would miss.</p>
  {:else if check.problem}
    <ProblemNotice problem={check.problem} severity={check.problem.code === 'no-packs' ? 'warning' : 'error'} />
  {:else if !check.value}
    <div role="status"><Status word="Checking…" tone="muted" /></div>
  {:else}
    {@const { packs, diagnostics } = check.value}
    <div role="status">
      {#if errors > 0}
        <Status word="{count(packs.length, 'pack')}, {count(errors, 'fault')}" icon={CircleAlert} tone="danger" />
      {:else}
        <Status word="{count(packs.length, 'pack')}, no faults" icon={CircleCheck} tone="good" />
      {/if}
    </div>
    {#if packs.length > 0}
      <ul class="card rows" aria-label="Packs">
        {#each packs as { name, mode, size }, index (index)}
          <li>
            <div>
              <strong class="truncate" title={name}>{name}</strong>
              <span class="end muted">{MODES[mode]}</span>
              <span class="size muted">{formatBytes(size)}</span>
            </div>
          </li>
        {/each}
      </ul>
    {/if}
    <DiagnosticList {diagnostics} />
  {/if}
  {#snippet actions()}
    {#if check}<Button onclick={run}>Check again</Button>{/if}
    <Button onclick={onclose}>Close</Button>
  {/snippet}
</Dialog>

<style>
  .size {
    flex: none;
    width: 64px;
    text-align: right;
  }
</style>
