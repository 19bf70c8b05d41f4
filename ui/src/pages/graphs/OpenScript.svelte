<!-- @component The ways to open a script. -->
<script lang="ts">
  import { FileCode, FlaskConical, FolderOpen, Workflow } from '@lucide/svelte';
  import { onMount } from 'svelte';
  import Button from '../../components/Button.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import Path from '../../components/Path.svelte';
  import TextField from '../../components/TextField.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { Target } from '../../generated';
  import * as backend from '../../lib/backend';
  import { fileName, typedPath } from '../../lib/format';
  import { Attempt } from '../../stores/attempt.svelte';
  import { Reading } from '../../stores/reading.svelte';
  import { scripts } from '../../stores/scripts.svelte';
  import { selection } from '../../stores/selection.svelte';

  let { target }: { target: Target } = $props();

  const attempt = new Attempt();
  const recent = new Reading(() => backend.recentScripts(target));
  const { engine } = $derived(selection);
  let typed = $state('');
  const path = $derived(typedPath(typed));

  const open = (ask: () => Promise<string | null>) =>
    attempt.run(async () => {
      const file = await ask();
      if (file) scripts.open(file);
    });

  function onsubmit(event: SubmitEvent) {
    event.preventDefault();
    scripts.open(path);
  }

  onMount(recent.read);
</script>

{#if attempt.problem}<ProblemNotice problem={attempt.problem} dismiss={() => (attempt.problem = null)} />{/if}
<EmptyState
  icon={Workflow}
  title="Open a BuildGraph script"
  detail="See its nodes and the SDKs that they need, then run it on this machine. You can also drop its .xml file on the window."
>
  <div class="ways">
    <div>
      <Button variant="primary" icon={FolderOpen} onclick={() => open(backend.chooseScript)}>Choose a script…</Button>
      {#if engine?.sample}
        <Button icon={FlaskConical} onclick={() => open(() => backend.sampleScript(engine.root))}>
          Open the sample script
        </Button>
      {/if}
    </div>
    <form {onsubmit}>
      <TextField
        bare
        label="Path of a script"
        placeholder={engine ? 'Or type its path, whole or from the engine’s folder' : 'Or type its path'}
        bind:value={typed}
      />
      <Button type="submit" aria-label="Open the path" disabled={!path}>Open</Button>
    </form>
    {#if recent.value?.length}
      <ul class="card rows" aria-label="Recent scripts">
        {#each recent.value as script (script)}
          <li>
            <div>
              <FileCode size={15} class="muted" />
              <div class="place">
                <strong class="truncate">{fileName(script)}</strong>
                <Path path={script} />
              </div>
              <Button aria-label="Open {script}" onclick={() => scripts.open(script)}>Open</Button>
            </div>
          </li>
        {/each}
      </ul>
    {/if}
  </div>
</EmptyState>

<style>
  .ways {
    display: grid;
    gap: 16px;
    width: 420px;
    text-align: left;
  }
  .place {
    display: grid;
    flex: 1;
    grid-template-columns: minmax(0, 1fr);
  }
  .ways > :not(ul) {
    display: flex;
    justify-content: center;
    gap: 8px;
  }
</style>
