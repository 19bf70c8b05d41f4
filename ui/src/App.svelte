<script lang="ts">
  import { onMount } from 'svelte';
  import AccountDialogs from './accounts/AccountDialogs.svelte';
  import EmptyState from './components/EmptyState.svelte';
  import JobAnnouncer from './frame/JobAnnouncer.svelte';
  import ProblemNotice from './frame/ProblemNotice.svelte';
  import ReplaceDialog from './frame/ReplaceDialog.svelte';
  import SampleBanner from './frame/SampleBanner.svelte';
  import Sidebar from './frame/Sidebar.svelte';
  import Toolbar from './frame/Toolbar.svelte';
  import Welcome from './frame/Welcome.svelte';
  import { PAGES } from './pages';
  import { selection } from './stores/selection.svelte';

  let page = $state.raw(PAGES[0]);
  const { engine, workspace, failure } = $derived(selection);

  onMount(selection.load);
</script>

<div class="app">
  <Sidebar bind:page {workspace} />
  <main>
    {#if engine && workspace}
      <Toolbar {engine} {workspace}>
        {#if page.actions}<page.actions {workspace} />{/if}
      </Toolbar>
      {#if engine.sample}<SampleBanner />{/if}
    {/if}
    <div class="page">
      {#if failure}
        <ProblemNotice problem={failure.problem} retry={failure.retry} dismiss={() => (selection.failure = null)} />
      {/if}
      {#if workspace}
        <h1 class="visually-hidden">{page.title}</h1>
        {#key workspace}<page.content {workspace} />{/key}
      {:else if selection.loaded}
        <Welcome />
      {:else}
        <EmptyState title="Looking for engines…" />
      {/if}
    </div>
  </main>
</div>
<ReplaceDialog />
<AccountDialogs />
<JobAnnouncer />

<style>
  .app {
    display: grid;
    grid-template: minmax(0, 1fr) / clamp(156px, 17vw, 208px) minmax(0, 1fr);
    height: 100%;
  }
  main {
    display: flex;
    flex-direction: column;
  }
  .page {
    position: relative;
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: 12px;
    padding: 12px var(--gutter) var(--gutter);
    overflow-y: auto;
  }
</style>
