<script lang="ts">
  import { scripts } from '../../stores/scripts.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import OpenScript from './OpenScript.svelte';
  import ScriptView from './ScriptView.svelte';

  let { workspace }: { workspace: Workspace } = $props();

  const script = $derived(scripts.for(workspace.target));
</script>

{#key script}
  {#if script}<ScriptView {workspace} {script} />{:else}<OpenScript target={workspace.target} />{/if}
{/key}
