<!-- @component The ways to open a script. -->
<script lang="ts">
  import { FlaskConical, FolderOpen, Workflow } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import TextField from '../../components/TextField.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import * as backend from '../../lib/backend';
  import { typedPath } from '../../lib/format';
  import { Attempt } from '../../stores/attempt.svelte';
  import { scripts } from '../../stores/scripts.svelte';
  import { selection } from '../../stores/selection.svelte';

  const attempt = new Attempt();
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
  </div>
</EmptyState>

<style>
  .ways {
    display: grid;
    gap: 16px;
    width: 420px;
    text-align: left;
  }
  .ways > * {
    display: flex;
    justify-content: center;
    gap: 8px;
  }
</style>
