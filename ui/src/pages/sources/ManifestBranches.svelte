<script lang="ts">
  import { CircleCheck, CircleDashed, CircleX, Repeat, type LucideIcon } from '@lucide/svelte';
  import Path from '../../components/Path.svelte';
  import Prose from '../../components/Prose.svelte';
  import CachedBadge from '../../frame/CachedBadge.svelte';
  import type { ManifestNode, ManifestState } from '../../generated';
  import { fileName } from '../../lib/format';
  import { providerOf } from '../../lib/providers';
  import type { Branch } from './chain';
  import DiagnosticList from '../../frame/DiagnosticList.svelte';
  import ManifestBranches from './ManifestBranches.svelte';

  let { branches }: { branches: Branch[] } = $props();

  const STATES: Record<ManifestState, { word: string; icon: LucideIcon; tone: string }> = {
    read: { word: 'Read', icon: CircleCheck, tone: 'good' },
    missing: { word: 'Not there', icon: CircleDashed, tone: 'muted' },
    repeated: { word: 'Read above', icon: Repeat, tone: 'muted' },
    failed: { word: 'Failed', icon: CircleX, tone: 'danger' },
  };

  const entriesOf = ({ entries }: ManifestNode) => `${entries} ${entries === 1 ? 'entry' : 'entries'}`;
</script>

<ul>
  {#each branches as { node, diagnostics, children }, index (index)}
    {@const provider = providerOf(node.location)}
    {@const state = STATES[node.state]}
    <li>
      <div class="manifest" data-manifest={node.location}>
        <provider.icon size={15} class="muted" aria-label={provider.label} />
        <div class="place" title={node.location}>
          <p class={['name truncate', { muted: state.tone === 'muted' }]}>{fileName(node.location)}</p>
          <Path path={node.location} />
        </div>
        {#if node.cachedAt}<CachedBadge at={node.cachedAt} />{/if}
        {#if node.entries > 0}<span class="entries muted small">{entriesOf(node)}</span>{/if}
        <span class={['state small', state.tone]}><state.icon size={13} />{state.word}</span>
      </div>
      <div class="below">
        {#if node.reason && diagnostics.length === 0}<p class="danger small selectable">
            <Prose text={node.reason} />
          </p>{/if}
        <DiagnosticList
          diagnostics={diagnostics.map((it) => ({ ...it, location: it.line ? fileName(node.location) : null }))}
        />
        {#if children.length > 0}<ManifestBranches branches={children} />{/if}
      </div>
    </li>
  {/each}
</ul>

<style>
  .manifest {
    display: flex;
    align-items: center;
    gap: 10px;
    height: 44px;
  }
  .place {
    flex: 1;
    min-width: 0;
  }
  .name,
  .state {
    font-weight: 500;
  }
  .entries {
    flex: none;
  }
  .state {
    display: flex;
    flex: none;
    align-items: center;
    gap: 5px;
    min-width: 86px;
    padding-left: 4px;
  }
  .good {
    color: var(--good);
  }
  .danger {
    color: var(--danger);
  }
  .below {
    margin-left: 7px;
    padding-left: 17px;
    border-left: 1px solid var(--line-strong);
  }
</style>
