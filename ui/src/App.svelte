<script lang="ts">
  import AccountDialogs from './accounts/AccountDialogs.svelte';
  import EmptyState from './components/EmptyState.svelte';
  import Desktop from './frame/Desktop.svelte';
  import ProblemNotice from './frame/ProblemNotice.svelte';
  import SampleBanner from './frame/SampleBanner.svelte';
  import Shortcuts from './frame/Shortcuts.svelte';
  import Sidebar from './frame/Sidebar.svelte';
  import Toolbar from './frame/Toolbar.svelte';
  import JobAnnouncer from './jobs/JobAnnouncer.svelte';
  import QuestionDialog from './jobs/QuestionDialog.svelte';
  import { PAGES } from './pages';
  import DeployDialog from './pages/devices/DeployDialog.svelte';
  import FlashDialog from './pages/devices/FlashDialog.svelte';
  import { deployPrompt } from './stores/deploy-prompt.svelte';
  import { flashPrompt } from './stores/flash-prompt.svelte';
  import { navigation } from './stores/navigation.svelte';
  import { selection } from './stores/selection.svelte';
  import { theme } from './stores/theme.svelte';

  const page = $derived(PAGES.find((it) => it.title === navigation.page) ?? PAGES[0]);
  const { engine, workspace, failure } = $derived(selection);

  $effect.pre(() => {
    document.documentElement.dataset.theme = theme.inEffect;
  });
</script>

<!-- A kit is usually plugged in while another window is in front. -->
<svelte:window onfocus={() => workspace?.reports && workspace.devices.look()} />

<div class="app">
  <Sidebar {workspace} />
  <main>
    {#if workspace}
      <Toolbar {engine} {workspace}>
        {#if page.actions}<page.actions {workspace} />{/if}
      </Toolbar>
      {#if engine?.sample}<SampleBanner />{/if}
    {/if}
    <div class="page">
      {#if failure}
        <ProblemNotice problem={failure.problem} retry={failure.retry} dismiss={() => (selection.failure = null)} />
      {/if}
      {#if workspace}
        <h1 class="visually-hidden">{page.title}</h1>
        {#key workspace}<page.content {workspace} />{/key}
      {:else}
        <EmptyState title="Looking for engines…" />
      {/if}
    </div>
  </main>
</div>
<QuestionDialog />
<AccountDialogs />
{#key flashPrompt.current}
  {#if flashPrompt.current}<FlashDialog {...flashPrompt.current} />{/if}
{/key}
{#key deployPrompt.current}
  {#if deployPrompt.current && workspace}<DeployDialog {workspace} {...deployPrompt.current} />{/if}
{/key}
<JobAnnouncer />
<Shortcuts />
{#if selection.loaded}<Desktop />{/if}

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
