<script lang="ts">
  import { Settings2 } from '@lucide/svelte';
  import Card from '../../components/Card.svelte';
  import Select from '../../components/Select.svelte';
  import Switch from '../../components/Switch.svelte';
  import type { Script } from '../../stores/scripts.svelte';

  interface Props {
    script: Script;
    /** All that the script has. */
    triggers: string[];
    ontriggers: (released: string[]) => void;
  }

  let { script, triggers, ontriggers }: Props = $props();

  const AT_ONCE = [1, 2, 3, 4, 6, 8, 12, 16];

  const { settings, query } = $derived(script);

  function release(trigger: string, on: boolean) {
    ontriggers(on ? [...query.triggers, trigger] : query.triggers.filter((it) => it !== trigger));
  }
</script>

<Card title="How to run" icon={Settings2}>
  {#if triggers.length > 0}
    <div role="group" aria-label="Triggers">
      {#each triggers as trigger, index (index)}
        <Switch
          label="Trigger {trigger}"
          bind:checked={() => query.triggers.includes(trigger), (on) => release(trigger, on)}
        />
      {/each}
      <p class="muted small">Nodes behind a trigger run only when it is on.</p>
    </div>
  {/if}
  <Select
    inline
    label="Nodes at once"
    value={String(settings.parallel)}
    onchange={(event) => (settings.parallel = Number(event.currentTarget.value))}
  >
    {#each AT_ONCE as amount (amount)}<option value={String(amount)}>{amount}</option>{/each}
  </Select>
  <div>
    <Switch label="Horde’s outcomes" bind:checked={settings.hordeOutcomes} />
    <p class="muted small">A node that logs an error fails, and all that does not depend on it still runs.</p>
  </div>
  <div>
    <Switch label="Resume" bind:checked={settings.resumes} />
    <p class="muted small">Keeps what earlier runs completed.</p>
  </div>
</Card>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
  }
</style>
