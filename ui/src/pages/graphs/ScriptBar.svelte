<!-- @component The script's name, its target, and the button that runs it. -->
<script lang="ts">
  import { FileCode, Play, X } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import Select from '../../components/Select.svelte';
  import type { GraphQuery, GraphView, Target } from '../../generated';
  import { fileName } from '../../lib/format';
  import type { GraphJob } from '../../stores/graph-job.svelte';
  import { jobs } from '../../stores/jobs.svelte';
  import { scripts, type Script } from '../../stores/scripts.svelte';

  interface Props {
    target: Target;
    script: Script;
    view: GraphView | null;
    job: GraphJob | undefined;
    change: (choices: Partial<GraphQuery>) => void;
  }

  let { target, script, view, job, change }: Props = $props();

  /** Nobody scrolls through more; any node can be made the target from its own panel. */
  const MOST_IN_A_GROUP = 500;

  const path = $derived(view?.script ?? script.query.script);
  const chosen = $derived(script.query.targets[0] ?? '');
  const groups = $derived(
    Object.entries({ Aggregates: view?.targets.aggregates, Agents: view?.targets.agents, Nodes: view?.targets.nodes })
      .map(([label, names = []]) => ({ label, names: names.slice(0, MOST_IN_A_GROUP) }))
      .filter(({ names }) => names.length > 0),
  );
  const other = $derived(jobs.activeGraph === job ? undefined : jobs.activeGraph);
  const canRun = $derived(
    !other && Boolean(view?.outline?.agents.length) && view?.diagnostics.every((it) => it.severity !== 'error'),
  );

  function onclick(event: MouseEvent) {
    // The second half of a double click on Run would land on Cancel.
    if (event.detail > 1) return;
    if (job?.active) job.cancel();
    else void jobs.graph({ target, query: script.query, settings: { ...script.settings } });
  }
</script>

<div class="bar">
  <FileCode size={16} class="muted" />
  <h2 class="truncate" title={path}>{fileName(path)}</h2>
  <Button
    variant="quiet"
    icon={X}
    aria-label="Close the script"
    disabled={job?.active}
    onclick={() => scripts.close(target)}
  />
  <span class="other truncate muted small">{other ? `${other.subject} is still running` : ''}</span>
  <div class="target">
    <Select
      inline
      label="Target"
      value={chosen}
      disabled={job?.active || !view}
      onchange={({ currentTarget: { value } }) => change({ targets: value ? [value] : [] })}
    >
      <option value="">All nodes</option>
      {#if chosen && !groups.some(({ names }) => names.includes(chosen))}<option value={chosen}>{chosen}</option>{/if}
      {#each groups as { label, names } (label)}
        <optgroup {label}>
          {#each names as name (name)}<option value={name}>{name}</option>{/each}
        </optgroup>
      {/each}
    </Select>
  </div>
  <!-- One element for both, so that keyboard focus stays put when Run becomes Cancel. -->
  <div class="action">
    <Button
      variant={job?.active ? 'secondary' : 'primary'}
      icon={job?.active ? X : Play}
      disabled={!job?.active && !canRun}
      {onclick}
    >
      {job?.active ? 'Cancel' : 'Run'}
    </Button>
  </div>
</div>

<style>
  .bar {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  h2 {
    margin-right: -4px;
    font-size: var(--text-title);
    font-weight: 600;
  }
  .other {
    flex: 1;
    text-align: right;
  }
  .target {
    flex: none;
    width: 240px;
  }
  .action {
    display: grid;
    flex: none;
    width: 86px;
  }
</style>
