<script lang="ts">
  import Badge from '../../components/Badge.svelte';
  import Button from '../../components/Button.svelte';
  import CachedBadge from '../../frame/CachedBadge.svelte';
  import type { Package, PlatformReport } from '../../generated';
  import { formatBytes, sentence } from '../../lib/format';
  import { isInstallable } from '../../lib/packages';
  import { providerOf } from '../../lib/providers';
  import { TYPE_LABELS } from '../../lib/wording';
  import { navigation } from '../../stores/navigation.svelte';

  interface Props {
    item: Package;
    report: PlatformReport;
    /** The platform is being installed already. */
    busy: boolean;
    oninstall: () => void;
  }

  let { item, report, busy, oninstall }: Props = $props();

  const inUse = $derived(item.installed && report.status === 'valid' && report.installed?.version === item.version);
  const provider = $derived(providerOf(item.source));
  const action = $derived(item.installed ? 'Use' : 'Install');
  const misfit = $derived.by(() => {
    const min = report.required?.minNumber ?? -Infinity;
    const max = report.required?.maxNumber ?? Infinity;
    if (item.versionNumber === null || !isInstallable(item)) return 'Does not fit';
    if (item.versionNumber < min) return 'Too old';
    return item.versionNumber > max ? 'Too new' : 'Does not fit';
  });
</script>

<div class="package">
  <div>
    <div class="title">
      <span class={['name truncate', { muted: !item.valid }]} title={item.name}>{item.name}</span>
      {#if item.installed}<Badge tone="good">Installed</Badge>{:else if item.preferred}<Badge tone="accent">
          Preferred
        </Badge>{/if}
      {#if item.cachedAt}<CachedBadge at={item.cachedAt} />{/if}
    </div>
    {#if item.reason}<p class="reason truncate muted small" title={sentence(item.reason)}>
        {sentence(item.reason)}
      </p>{/if}
  </div>
  <span class="truncate muted" title={item.version}>{item.version}</span>
  <span class="muted">{TYPE_LABELS[item.type]}</span>
  <span class="provider muted" title={item.source}><provider.icon size={13} />{provider.label}</span>
  <span class="size muted">{item.size === null ? '' : formatBytes(item.size)}</span>
  {#if !item.valid}
    <span class="verdict muted small">{misfit}</span>
  {:else if inUse}
    <span class="verdict muted small">In use</span>
  {:else if isInstallable(item) && report.status !== 'unsupported'}
    <Button disabled={busy} aria-label="{action} {item.name}, {TYPE_LABELS[item.type]}" onclick={oninstall}>
      {action}
    </Button>
  {:else if item.type === 'Flash'}
    <Button variant="quiet" onclick={() => (navigation.page = 'Devices')}>To Devices</Button>
  {/if}
</div>

<style>
  .package {
    display: grid;
    grid-template-columns: minmax(0, 7fr) minmax(0, 2fr) 68px 76px 58px 86px;
    align-items: center;
    gap: 12px;
    height: 100%;
    padding: 0 10px 0 14px;
    border-bottom: 1px solid var(--line);
  }
  .package:hover {
    background: var(--hover);
  }
  .title {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .name:not(.muted) {
    font-weight: 500;
  }
  .provider {
    display: flex;
    align-items: center;
    gap: 6px;
  }
  .size {
    text-align: right;
  }
  .verdict {
    text-align: center;
  }
</style>
