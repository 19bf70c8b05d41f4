<script lang="ts">
  import { FolderOpen, HardDrive } from '@lucide/svelte';
  import type { Snippet } from 'svelte';
  import Button from '../../components/Button.svelte';
  import Card from '../../components/Card.svelte';
  import Path from '../../components/Path.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { Locations } from '../../generated';
  import * as backend from '../../lib/backend';
  import { Attempt } from '../../stores/attempt.svelte';
  import type { Settings } from './settings';

  let { settings, locations }: { settings: Settings; locations: Locations } = $props();

  const SDK_FOLDER = 'User_QuickSwitchSdkLocation';

  const attempt = new Attempt();
  const moved = $derived(settings.find(SDK_FOLDER));

  const choose = () =>
    attempt.run(async () => {
      const folder = await backend.chooseSdkFolder();
      if (folder) await settings.set([[SDK_FOLDER, folder]]);
    });

  const show = (folder: string) =>
    attempt.run(async () => void (await backend.showFolder(settings.workspace.target, folder)));
</script>

{#snippet place(label: string, folder: string, buttons?: Snippet)}
  <div class="place">
    <div>
      <p>{label}</p>
      <Path path={folder} />
    </div>
    {#if buttons}
      {@render buttons()}
    {:else}
      <Button variant="quiet" icon={FolderOpen} aria-label="Show the folder: {label}" onclick={() => show(folder)} />
    {/if}
  </div>
{/snippet}

{#snippet change()}
  {#if moved?.origin === 'user'}
    <Button variant="quiet" onclick={() => attempt.run(() => settings.set([[SDK_FOLDER, null]]))}>Reset</Button>
  {/if}
  <Button onclick={choose}>Change…</Button>
{/snippet}

<Card title="Locations" icon={HardDrive}>
  {@render place('New SDKs', moved?.value || locations.sdks, change)}
  {@render place('Download cache', locations.cache)}
  {@render place('Logs', locations.logs)}
  {@render place('Your settings', locations.settings)}
  {#if attempt.problem}<ProblemNotice problem={attempt.problem} dismiss={() => (attempt.problem = null)} />{/if}
</Card>

<style>
  .place {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .place div {
    flex: 1;
    min-width: 0;
  }
</style>
