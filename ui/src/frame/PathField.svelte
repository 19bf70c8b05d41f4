<!-- @component A path that is typed or picked. It counts once it is entered, not at each key. -->
<script lang="ts">
  import ProblemNotice from './ProblemNotice.svelte';
  import { typedPath } from '../lib/format';
  import { Attempt } from '../stores/attempt.svelte';
  import Button from '../components/Button.svelte';
  import TextField from '../components/TextField.svelte';

  interface Props {
    label: string;
    placeholder: string;
    path: string;
    /** Each button's words, and the system dialog that it opens. */
    pickers: Record<string, () => Promise<string | null>>;
    onpath: (path: string) => void;
  }

  let { label, placeholder, path, pickers, onpath }: Props = $props();

  const attempt = new Attempt();
  let typed = $derived(path);

  const pick = (ask: () => Promise<string | null>) =>
    attempt.run(async () => {
      const picked = await ask();
      if (picked) onpath(picked);
    });
</script>

<div>
  <TextField {label} {placeholder} bind:value={typed} onchange={() => onpath(typedPath(typed))} />
  {#each Object.entries(pickers) as [words, ask] (words)}<Button onclick={() => pick(ask)}>{words}</Button>{/each}
</div>
{#if attempt.problem}<ProblemNotice problem={attempt.problem} dismiss={() => (attempt.problem = null)} />{/if}

<style>
  div {
    display: flex;
    align-items: flex-end;
    gap: 6px;
  }
</style>
