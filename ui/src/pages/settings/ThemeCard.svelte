<script lang="ts">
  import { Monitor, Moon, Palette, Sun } from '@lucide/svelte';
  import Card from '../../components/Card.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import { Attempt } from '../../stores/attempt.svelte';
  import { theme } from '../../stores/theme.svelte';

  const CHOICES = [
    { value: 'system', label: 'System', icon: Monitor },
    { value: 'light', label: 'Light', icon: Sun },
    { value: 'dark', label: 'Dark', icon: Moon },
  ] as const;

  const attempt = new Attempt();
</script>

<Card title="Theme" icon={Palette}>
  <div role="group" aria-label="Theme">
    {#each CHOICES as { value, label, icon: Icon } (value)}
      <button
        type="button"
        aria-pressed={theme.chosen === value}
        onclick={() => attempt.run(() => theme.choose(value))}
      >
        <Icon size={14} />{label}
      </button>
    {/each}
  </div>
  {#if attempt.problem}<ProblemNotice problem={attempt.problem} dismiss={() => (attempt.problem = null)} />{/if}
</Card>

<style>
  div {
    display: flex;
    padding: 2px;
    border-radius: 8px;
    background: var(--hover);
  }
  button {
    display: flex;
    flex: 1;
    align-items: center;
    justify-content: center;
    gap: 5px;
    height: 26px;
    border-radius: var(--radius);
    color: var(--text-muted);
    font-weight: 500;
  }
  button[aria-pressed='true'] {
    background: var(--raised);
    box-shadow: 0 0 0 1px var(--line-strong);
    color: var(--text);
  }
</style>
