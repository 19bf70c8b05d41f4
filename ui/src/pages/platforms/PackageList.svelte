<script lang="ts">
  import { ArrowDownUp, Globe, ListFilter, LoaderCircle, LockKeyhole, PackageOpen, SearchX } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import Menu from '../../components/Menu.svelte';
  import SearchField from '../../components/SearchField.svelte';
  import VirtualList from '../../components/VirtualList.svelte';
  import type { Package, PackageType, PlatformReport } from '../../generated';
  import { count } from '../../lib/format';
  import { distinct } from '../../lib/lists';
  import { filterPackages, ORDERS } from '../../lib/packages';
  import { needsAccount } from '../../lib/problems';
  import { TYPE_LABELS } from '../../lib/wording';
  import { orderFor } from '../../stores/install-job.svelte';
  import { jobs } from '../../stores/jobs.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import PackageRow from './PackageRow.svelte';
  import { hasPublicRoute } from './status';

  let { workspace, report }: { workspace: Workspace; report: PlatformReport } = $props();

  let search = $state('');
  let type = $state<PackageType | null>(null);
  let order = $state.raw({ label: 'Best first', compare: ORDERS['Best first'] as (a: Package, b: Package) => number });

  const { platform } = $derived(report);
  const packages = $derived(workspace.packagesFor(platform));
  const shown = $derived(filterPackages(packages, search, type).sort(order.compare));
  const orderItems = $derived(
    Object.entries(ORDERS).map(([label, compare]) => ({
      label,
      checked: label === order.label,
      run: () => (order = { label, compare }),
    })),
  );
  const busy = $derived(jobs.for(workspace.target, platform)?.active ?? false);
  const typeItems = $derived(
    [null, ...distinct(packages.map((it) => it.type)).sort()].map((it) => ({
      label: typeLabel(it),
      checked: it === type,
      run: () => (type = it),
    })),
  );

  function typeLabel(choice: PackageType | null): string {
    return choice ? TYPE_LABELS[choice] : 'All types';
  }

  function clearFilters() {
    search = '';
    type = null;
  }

  function install(item: Package) {
    const force = item.installed && report.status === 'broken';
    jobs.install(orderFor(workspace.target, platform, item, force));
  }
</script>

<div class="packages">
  {#if packages.length > 0}
    <div class="filters">
      <h3 class="muted small" aria-live="polite">
        {shown.length < packages.length ? `${shown.length} of ` : ''}{count(packages.length, 'package')}
      </h3>
      {#if workspace.readingCatalog}<LoaderCircle size={13} class="spin muted" aria-label="Still reading" />{/if}
      <span class="gap"></span>
      <SearchField label="Search packages" bind:value={search} />
      <Menu label="Type" icon={ListFilter} items={typeItems} align="right">{typeLabel(type)}</Menu>
      <Menu label="Sort" icon={ArrowDownUp} items={orderItems} align="right">{order.label}</Menu>
    </div>
  {/if}
  {#if shown.length > 0}
    <!-- A new filter starts at the top. -->
    {#key `${type} ${order.label} ${search}`}
      <VirtualList items={shown} rowHeight={46} label="Packages">
        {#snippet row(item)}<PackageRow {item} {report} {busy} oninstall={() => install(item)} />{/snippet}
      </VirtualList>
    {/key}
  {:else if packages.length > 0}
    <EmptyState icon={SearchX} title="No package matches">
      <Button onclick={clearFilters}>Clear the filters</Button>
    </EmptyState>
  {:else if workspace.readingCatalog}
    <EmptyState title="Reading the studio’s manifests…" />
  {:else if workspace.diagnostics.some(needsAccount)}
    <EmptyState
      icon={LockKeyhole}
      title="No {platform} packages so far"
      detail="There may be some in the sources that you are not signed in to."
    />
  {:else if hasPublicRoute(workspace, report)}
    <EmptyState
      icon={Globe}
      title="No studio package is needed"
      detail={platform === 'Android'
        ? 'Turnkey fetches Google’s tools, shows you their licence, and installs the SDK and NDK that this engine asks for. Android Studio is not needed.'
        : 'Turnkey fetches the toolchain that this engine asks for from its public address.'}
    />
  {:else}
    <EmptyState
      icon={PackageOpen}
      title="No {platform} packages on offer"
      detail="Packages come from the engine’s Build/Turnkey/TurnkeyManifest.xml. Ask whoever keeps your studio’s SDKs to list one there."
    >
      <Button onclick={() => workspace.refresh()}>Look again</Button>
    </EmptyState>
  {/if}
</div>

<style>
  .packages {
    display: flex;
    flex: 1 0 auto;
    flex-direction: column;
    min-height: 170px;
    border-top: 1px solid var(--line);
  }
  .filters {
    display: flex;
    align-items: center;
    gap: 8px;
    padding: 8px 10px 8px 14px;
    border-bottom: 1px solid var(--line);
  }
  h3 {
    font-weight: 500;
  }
  .gap {
    flex: 1;
  }
</style>
