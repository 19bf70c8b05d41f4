<!-- @component The SDKs that a target's tasks need, each with the button that makes it ready. -->
<script lang="ts">
  import { Layers } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import Card from '../../components/Card.svelte';
  import Status from '../../components/Status.svelte';
  import type { GraphSdk } from '../../generated';
  import JobInPlace from '../../jobs/JobInPlace.svelte';
  import { shortList } from '../../lib/lists';
  import { jobs } from '../../stores/jobs.svelte';
  import { navigation } from '../../stores/navigation.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import { orderToCure, STATUSES, summarize } from '../platforms/status';

  let { workspace, sdks }: { workspace: Workspace; sdks: GraphSdk[] } = $props();
</script>

<Card title="SDKs" icon={Layers}>
  {#each sdks as sdk (sdk.platform)}
    {@const status = STATUSES[sdk.status]}
    {@const order = orderToCure(workspace, sdk)}
    {@const job = jobs.for(workspace.target, sdk.platform)}
    <div class="sdk" data-platform={sdk.platform}>
      <div class="line">
        <div class="words">
          <p>
            <strong class="truncate" title="Needed by {shortList(sdk.nodes, 5)}">{sdk.platform}</strong><Status
              {...status}
            />
          </p>
          <p class="muted small" title={summarize(sdk)}><span class="truncate">{summarize(sdk)}</span></p>
        </div>
        {#if order && !job?.active}
          <Button aria-label="{status.action} {sdk.platform}" onclick={() => jobs.install(order)}>
            {status.action}
          </Button>
        {/if}
      </div>
      {#if job && (job.active || sdk.status !== 'valid')}<JobInPlace {job} />{/if}
      {#if status.action && !order}
        <div class="line">
          <span class="words muted small">
            {workspace.readingCatalog ? 'Looking for packages…' : 'No package fits'}
          </span>
          <Button onclick={() => (navigation.page = 'Sources')}>Go to Sources</Button>
        </div>
      {/if}
    </div>
  {:else}
    <p class="muted">This target’s tasks name no platform.</p>
  {/each}
</Card>

<style>
  .sdk {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 6px;
  }
  .line,
  .words p {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .words {
    flex: 1;
    min-width: 0;
  }
  /* The column is too narrow for a notice's buttons to stand beside its words. */
  .sdk :global(.notice) {
    flex-wrap: wrap;
  }
  .sdk :global(.notice .body) {
    flex-basis: 80%;
  }
</style>
