<!-- @component The range that the engine accepts, drawn with the installed and offered versions on it. -->
<script lang="ts">
  import type { Package, PlatformReport } from '../../generated';
  import { describeRange } from '../../lib/wording';
  import { versionScale, type Stop } from './version-scale';

  let { report, packages }: { report: PlatformReport; packages: Package[] } = $props();

  const scale = $derived(versionScale(report, packages));
  const description = $derived(
    `Accepted: ${describeRange(report.required)}. Installed: ${report.installed?.version ?? 'none'}.`,
  );

  function caption(stop: Stop): string {
    if (stop.installed) return 'Installed';
    const { minNumber, maxNumber, mainNumber } = report.required ?? {};
    if (stop.number === minNumber) return minNumber === maxNumber ? 'Required' : 'Min';
    if (stop.number === maxNumber) return 'Max';
    return stop.number === mainNumber ? 'Main' : '';
  }
</script>

{#if scale}
  <div class="range" role="img" aria-label={description}>
    <div class="line"></div>
    <div
      class="band"
      style:left="calc({scale.from * 100}% - 9px)"
      style:right="calc({100 - scale.to * 100}% - 9px)"
    ></div>
    {#each scale.stops as stop (stop.number)}
      {@const { accepted, installed, offered } = stop}
      <div class={['stop', { accepted, installed, offered }]} title="{stop.version}{offered ? ', on offer' : ''}">
        <span class="caption">{caption(stop)}</span>
        <span class="mark"></span>
        <!-- Linux's toolchain names go on after the part that orders them. -->
        <span class="version truncate">{stop.version.replace(/_.*/, '')}</span>
      </div>
    {/each}
  </div>
{/if}

<style>
  .range {
    position: relative;
    display: flex;
    margin: 0 9px;
    font-size: 11px;
  }
  .line,
  .band {
    position: absolute;
    top: 50%;
    transform: translateY(-50%);
  }
  .line {
    width: 100%;
    height: 2px;
    border-radius: 1px;
    background: var(--line-strong);
  }
  .band {
    height: 18px;
    border-radius: 9px;
    background: linear-gradient(var(--accent-soft), var(--accent-soft)), var(--surface);
    box-shadow: inset 0 0 0 1px var(--accent-line);
  }
  .stop {
    --tone: var(--text-muted);
    position: relative;
    display: grid;
    flex: 1 1 0;
    grid-template: 16px 22px 16px / minmax(0, 1fr);
    place-items: center;
    min-width: 0;
    color: var(--text-muted);
  }
  .accepted {
    --tone: var(--accent-text);
  }
  .installed {
    --tone: var(--warning);
  }
  .installed.accepted {
    --tone: var(--good);
  }
  .mark {
    width: 2px;
    height: 8px;
    border-radius: 5px;
    background: var(--tone);
  }
  .offered .mark {
    width: 10px;
    height: 10px;
    border: 2px solid var(--tone);
    background: var(--surface);
  }
  .installed .mark {
    width: 10px;
    height: 10px;
    background: var(--tone);
  }
  .installed .caption {
    color: var(--tone);
    font-weight: 500;
  }
  .version {
    max-width: 100%;
  }
  .accepted .version {
    color: var(--text);
    font-weight: 500;
  }
</style>
