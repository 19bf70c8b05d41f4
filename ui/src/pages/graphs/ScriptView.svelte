<!-- @component An open script. It is read again whenever a choice, the SDKs or perhaps the file has changed. -->
<script lang="ts">
  import { CircleAlert, SearchX, Workflow } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import Button from '../../components/Button.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import DiagnosticList from '../../frame/DiagnosticList.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { GraphQuery, GraphView } from '../../generated';
  import * as backend from '../../lib/backend';
  import { jobs } from '../../stores/jobs.svelte';
  import { Reading } from '../../stores/reading.svelte';
  import { scripts, type Script } from '../../stores/scripts.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import Nodes from './Nodes.svelte';
  import OptionsCard from './OptionsCard.svelte';
  import RunCard from './RunCard.svelte';
  import RunReport from './RunReport.svelte';
  import ScriptBar from './ScriptBar.svelte';
  import SdksCard from './SdksCard.svelte';

  let { workspace, script }: { workspace: Workspace; script: Script } = $props();

  const SEVERITIES = ['error', 'warning', 'note'];

  const reading = new Reading<GraphView>(() => backend.readGraph(workspace.target, script.query));
  const view = $derived(reading.problem ? null : reading.value);
  const job = $derived(jobs.forQuery(script.query));
  const isRunning = $derived(job?.active ?? false);
  const diagnostics = $derived(
    SEVERITIES.flatMap((it) => view?.diagnostics.filter(({ severity }) => severity === it) ?? []),
  );

  function change(choices: Partial<GraphQuery>) {
    script.query = { ...script.query, ...choices };
  }

  $effect(() => {
    void [script.query, workspace.reports, job];
    void untrack(reading.read);
  });
</script>

<svelte:window onfocus={() => isRunning || reading.read()} />

<ScriptBar target={workspace.target} {script} {view} {job} {change} />
{#if job}<RunReport {job} />{/if}
{#if reading.problem}
  <ProblemNotice problem={reading.problem} retry={reading.read} />
  <EmptyState icon={SearchX} title="The script could not be opened">
    <Button onclick={() => scripts.close(workspace.target)}>Open another script</Button>
  </EmptyState>
{:else if view}
  <div class="columns">
    <div class="main">
      {#if diagnostics.length > 0}
        <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard has to be able to scroll it) -->
        <section class={{ short: view.outline }} aria-label="Script messages" tabindex="0">
          <DiagnosticList {diagnostics} />
        </section>
      {/if}
      {#if view.outline?.agents.length}
        <Nodes outline={view.outline} {job} ontarget={(name) => change({ targets: [name] })} />
      {:else}
        <div class="card blank">
          {#if view.problem}
            <ProblemNotice problem={view.problem} />
            <EmptyState icon={SearchX} title="That choice has gone" detail="An option or an edit took it away.">
              <Button onclick={() => change({ targets: [], triggers: [] })}>Show all nodes</Button>
            </EmptyState>
          {:else}
            <EmptyState
              icon={view.outline ? Workflow : CircleAlert}
              title={view.outline ? 'There are no nodes to run' : 'The script has errors'}
              detail={view.options.length > 0
                ? 'Change an option, or edit the file.'
                : 'Edit the file, then read it again.'}
            >
              <Button onclick={reading.read}>Read it again</Button>
            </EmptyState>
          {/if}
        </div>
      {/if}
    </div>
    <div class="side">
      {#if view.outline?.agents.length}<SdksCard {workspace} sdks={view.sdks} />{/if}
      <fieldset disabled={isRunning}>
        {#if view.options.length > 0 || script.query.values.length > 0}
          <OptionsCard options={view.options} values={script.query.values} onchange={(values) => change({ values })} />
        {/if}
        <RunCard {script} triggers={view.triggers} ontriggers={(triggers) => change({ triggers })} />
      </fieldset>
    </div>
  </div>
{:else}
  <EmptyState title="Reading the script…" />
{/if}

<style>
  .columns {
    flex: 1 1 0;
    grid-template-rows: minmax(0, 1fr);
    align-items: stretch;
    min-height: 300px;
  }
  .columns > .main {
    display: flex;
    flex-direction: column;
    align-items: stretch;
  }
  section {
    overflow-y: auto;
  }
  .short {
    flex: none;
    max-height: 30%;
  }
  .blank {
    display: flex;
    flex: 1 0 auto;
    flex-direction: column;
  }
  .side {
    align-content: start;
    /* The scroll bar stands in the page's margin, clear of the cards. */
    margin-right: -12px;
    padding-right: 12px;
    overflow-y: auto;
  }
  fieldset {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 12px;
    min-width: 0;
    border: 0;
  }
</style>
