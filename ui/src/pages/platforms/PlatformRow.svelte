<script lang="ts">
  import { Cpu, Glasses, Monitor, Smartphone, Terminal, TriangleAlert, Tv, X, type LucideIcon } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import Status from '../../components/Status.svelte';
  import { lookOf } from '../../jobs/looks';
  import type { PlatformReport } from '../../generated';
  import { formatBytes } from '../../lib/format';
  import { jobs } from '../../stores/jobs.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import JobProgress from '../../jobs/JobProgress.svelte';
  import { findingsOf } from './findings';
  import { cureFor, hasPublicRoute, orderToCure, STATUSES, summarize } from './status';

  interface Props {
    workspace: Workspace;
    report: PlatformReport;
    selected: boolean;
    onselect: () => void;
    onkeydown: (event: KeyboardEvent) => void;
  }

  let { workspace, report, selected, onselect, onkeydown }: Props = $props();

  const ICONS: Record<string, LucideIcon> = {
    Android: Smartphone,
    IOS: Smartphone,
    Linux: Terminal,
    LinuxArm64: Terminal,
    Mac: Monitor,
    TVOS: Tv,
    VisionOS: Glasses,
    Win64: Monitor,
  };

  const { platform } = $derived(report);
  const Icon = $derived(ICONS[platform] ?? Cpu);
  const status = $derived(STATUSES[report.status]);
  const cure = $derived(cureFor(workspace, report));
  const job = $derived(jobs.for(workspace.target, platform));
  const isPublic = $derived(hasPublicRoute(workspace, report));
  const wouldNotBuild = $derived(report.status === 'valid' && findingsOf(workspace, report).length > 0);

  function act() {
    const order = orderToCure(workspace, report);
    onselect();
    if (job?.active) job.cancel();
    else if (order) jobs.install(order);
  }

  // The second half of a double click on Install would land on Cancel.
  const onclick = (event: MouseEvent) => event.detail > 1 || act();
</script>

<li class={{ selected }} data-platform={platform}>
  <button
    type="button"
    class="select"
    aria-pressed={selected}
    tabindex={selected ? 0 : -1}
    onclick={onselect}
    {onkeydown}
  >
    <Icon size={16} class="muted" />
    <strong class="truncate" title={platform}>{platform}</strong>
    <Status {...job?.active ? lookOf(job) : status} />
  </button>
  <div class="detail">
    {#if job?.active}
      <JobProgress {job} />
    {:else}
      <span class="summary truncate muted">{summarize(report)}</span>
      {#if job?.state.kind === 'failed'}
        <Status {...lookOf(job)} />
      {:else if job?.state.kind === 'cancelled'}
        <span class="aside muted small">Cancelled</span>
      {:else if cure?.size}
        <span class="aside muted small">{formatBytes(cure.size)}</span>
      {:else if isPublic}
        <span class="aside muted small">Public download</span>
      {:else if status.action && !cure}
        <span class="aside muted small">{workspace.readingCatalog ? 'Looking for packages…' : 'No package fits'}</span>
      {/if}
      {#if wouldNotBuild}<Status word="Would not build yet" icon={TriangleAlert} tone="warning" />{/if}
    {/if}
  </div>
  {#if job?.active || cure || isPublic}
    <!-- One element for both, so that keyboard focus stays put when Install becomes Cancel. -->
    <div class="action">
      <Button
        variant={job?.active ? 'secondary' : 'primary'}
        icon={job?.active ? X : undefined}
        aria-label={job?.active ? `Cancel installing ${platform}` : `${status.action} ${platform}`}
        {onclick}
      >
        {job?.active ? 'Cancel' : status.action}
      </Button>
    </div>
  {/if}
</li>

<style>
  li {
    position: relative;
    display: flex;
    align-items: center;
    gap: 14px;
    height: 44px;
    padding: 0 10px 0 14px;
  }
  li:not(:last-child) {
    border-bottom: 1px solid var(--line);
  }
  li:hover {
    background: var(--hover);
  }
  li.selected {
    background: var(--accent-soft);
  }
  .select {
    display: grid;
    flex: none;
    grid-template-columns: 16px 104px 96px;
    align-items: center;
    gap: 10px;
    outline: none;
  }
  /* The whole row selects; the action sits above this. */
  .select::after {
    position: absolute;
    inset: 0;
    border-radius: 9px;
    content: '';
  }
  .select:focus-visible::after {
    box-shadow: inset 0 0 0 2px var(--accent-text);
  }
  strong {
    font-weight: 600;
  }
  .detail {
    display: flex;
    flex: 1;
    align-items: center;
    gap: 12px;
    min-width: 0;
  }
  .summary {
    flex: 1;
  }
  .aside {
    flex: none;
  }
  .action {
    position: relative;
    display: grid;
    flex: none;
    width: 86px;
  }
</style>
