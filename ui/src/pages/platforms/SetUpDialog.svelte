<!-- @component The core's plan for every platform that the project needs, with its sizes, before any of it runs. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import Button from '../../components/Button.svelte';
  import Dialog from '../../components/Dialog.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import Notice from '../../components/Notice.svelte';
  import Prose from '../../components/Prose.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { Preview, Target } from '../../generated';
  import * as backend from '../../lib/backend';
  import { count, formatBytes } from '../../lib/format';
  import { jobs } from '../../stores/jobs.svelte';
  import { Reading } from '../../stores/reading.svelte';
  import { workOf } from './work';

  interface Props {
    target: Target;
    /** The core's plan has these only if a project names them. */
    publicPlatforms: string[];
    onclose: () => void;
  }

  let { target, publicPlatforms, onclose }: Props = $props();

  const previews = new Reading<Preview[]>(async () => {
    const planned = await backend.planInstall(target, { platforms: [] });
    const covered = planned.flatMap(({ plan }) => plan.steps.map((it) => it.platform));
    const platforms = publicPlatforms.filter((it) => !covered.includes(it));
    return platforms.length > 0 ? [...(await backend.planInstall(target, { platforms })), ...planned] : planned;
  });
  const parts = $derived(
    (previews.value ?? []).flatMap((preview) => {
      const [first] = preview.plan.steps;
      if (!first || jobs.for(target, first.platform)?.active) return [];
      const platforms = preview.plan.steps.map((it) => it.platform).join(', ');
      return [{ preview, platforms, action: first.action, work: workOf(target, first) }];
    }),
  );
  const installs = $derived(parts.flatMap(({ preview, work }) => (work ? [{ ...work, preview }] : [])));
  const size = $derived(installs.reduce((sum, it) => sum + (it.size ?? 0), 0));
  const isSizeKnown = $derived(installs.every((it) => it.size !== null));
  const free = $derived(Math.min(...installs.map((it) => it.freeSpace ?? Infinity)));

  function close(started: Preview[] = []) {
    for (const preview of previews.value ?? []) if (!started.includes(preview)) void backend.discardPlan(preview.id);
    onclose();
  }

  function start() {
    const started = installs;
    for (const { order, preview } of started) jobs.install(order, preview);
    close(started.map((it) => it.preview));
  }

  onMount(previews.read);
</script>

<Dialog title="Set up all platforms" onclose={() => close()}>
  {#if previews.problem}
    <ProblemNotice problem={previews.problem} retry={previews.read} />
  {:else if !previews.value}
    <EmptyState title="Working out what is needed…" />
  {:else}
    <ul class="card rows">
      {#each parts as { preview, platforms, action, work } (preview.id)}
        <li>
          <div>
            <strong class="truncate">{platforms}</strong>
            <span class={['end', { muted: !work }]}>
              {#if action.kind === 'keep'}Ready already
              {:else if action.kind === 'refuse'}Cannot be set up
              {:else if work?.size === 0}Nothing to fetch
              {:else}{work?.size ? formatBytes(work.size) : 'Size unknown'}{/if}
            </span>
          </div>
          {#if work}
            <div class="muted small" title={work.destination}>
              <span>{work.what}</span>
              <span class="end">{work.from}</span>
            </div>
          {:else if action.kind === 'refuse'}
            <p class="muted small"><Prose text={action.message} /></p>
            <p class="muted small selectable"><Prose text={action.hint} /></p>
          {/if}
        </li>
      {/each}
    </ul>
    {#if installs.length > 0}
      <p class="muted">
        {#if size > 0}{isSizeKnown ? '' : 'At least '}{formatBytes(size)} to fetch, and more once unpacked.{/if}
        {#if Number.isFinite(free)}The disk has {formatBytes(free)} free.{/if}
      </p>
    {/if}
    {#if size > free}
      <Notice severity="warning">That will not fit. Free some space, or choose another SDK folder in Settings.</Notice>
    {/if}
  {/if}
  {#snippet actions()}
    <Button onclick={() => close()}>Cancel</Button>
    {#if installs.length > 0}
      <Button variant="primary" onclick={start}>Install {count(installs.length, 'package')}</Button>
    {/if}
  {/snippet}
</Dialog>
