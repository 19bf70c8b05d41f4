<script lang="ts">
  import { Download } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import Card from '../../components/Card.svelte';
  import TextField from '../../components/TextField.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import { Attempt } from '../../stores/attempt.svelte';
  import { MASK, type Settings } from './settings';

  let { settings }: { settings: Settings } = $props();

  const FIELDS = [
    {
      name: 'User_DownloadLimit',
      label: 'Speed limit, in MB/s',
      unset: 'No limit',
      objection: (text: string) => !/^\d*\.?\d+$/.test(text) && 'Type a number, such as 20 or 2.5.',
    },
    {
      name: 'User_DownloadConnections',
      label: 'Connections',
      unset: 'Automatic',
      objection: (text: string) => !/^([1-9]|[12]\d|3[0-2])$/.test(text) && 'Type a whole number from 1 to 32.',
    },
    {
      name: 'User_Proxy',
      label: 'Proxy',
      unset: 'The system’s',
      objection: (text: string) => text.includes(MASK) && 'Type the password again in place of the stars.',
    },
  ];

  const attempt = new Attempt();
  let typed = $state<Record<string, string>>({});
  let saved = $state(false);

  function own(name: string): string {
    const variable = settings.find(name);
    return variable?.origin === 'user' ? variable.value : '';
  }

  const changes = $derived(
    FIELDS.flatMap(({ name, objection }) => {
      const text = typed[name]?.trim();
      return text === undefined || text === own(name) ? [] : [{ name, text, objection: text && objection(text) }];
    }),
  );

  function onsubmit(event: SubmitEvent) {
    event.preventDefault();
    void attempt.run(async () => {
      await settings.set(changes.map(({ name, text }) => [name, text || null]));
      typed = {};
      saved = true;
    });
  }
</script>

<Card title="Downloads" icon={Download}>
  <form {onsubmit}>
    {#each FIELDS as { name, label, unset } (name)}
      {@const objection = changes.find((it) => it.name === name)?.objection}
      <TextField
        {label}
        placeholder={(!own(name) && settings.find(name)?.value) || unset}
        aria-invalid={Boolean(objection)}
        bind:value={() => typed[name] ?? own(name), (text) => (typed[name] = text)}
      />
      {#if objection}<p class="objection small" role="alert">{objection}</p>{/if}
    {/each}
    <Button type="submit" disabled={attempt.busy || changes.length === 0 || changes.some((it) => it.objection)}>
      {saved && changes.length === 0 ? 'Saved' : 'Save'}
    </Button>
  </form>
  {#if attempt.problem}<ProblemNotice problem={attempt.problem} dismiss={() => (attempt.problem = null)} />{/if}
</Card>

<style>
  form {
    display: grid;
    gap: 10px;
  }
  .objection {
    margin-top: -6px;
    color: var(--danger);
  }
</style>
