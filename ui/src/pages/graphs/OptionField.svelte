<!-- @component One option, with the control that its `Restrict` allows. -->
<script lang="ts">
  import Select from '../../components/Select.svelte';
  import Switch from '../../components/Switch.svelte';
  import TextField from '../../components/TextField.svelte';
  import type { GraphOption } from '../../generated';
  import { distinct } from '../../lib/lists';

  interface Props {
    option: GraphOption;
    /** What the user has set it to. */
    given: string | undefined;
    /** With no value, the script's own counts again. */
    onchange: (value: string | undefined) => void;
  }

  let { option, given, onchange }: Props = $props();

  const ALTERNATIVES = /^[\w -]*(\|[\w -]*)+$/;

  const id = $props.id();
  const { name: label, description, restrict, masked, secret } = $derived(option);
  // A mask never enters a control, so it cannot come back as a value.
  const value = $derived(given ?? (masked ? '' : option.value));
  const choices = $derived.by(() => {
    const pattern = restrict?.replace(/^\((?:\?:)?(.*)\)$/, '$1') ?? '';
    return ALTERNATIVES.test(pattern) ? distinct(pattern.split('|')) : [];
  });
  const isSwitch = $derived(!masked && /^(true,false|false,true)$/i.test(choices.join()));
  const chosen = $derived(choices.find((it) => it.toLowerCase() === value.toLowerCase()) ?? value);
  const shared = $derived({ label, 'aria-describedby': description ? id : undefined });

  function take({ currentTarget }: { currentTarget: { value: string } }) {
    onchange(masked && currentTarget.value === '' ? undefined : currentTarget.value);
  }
</script>

<div>
  {#if isSwitch}
    <Switch {...shared} bind:checked={() => value.toLowerCase() === 'true', (on) => onchange(String(on))} />
  {:else if choices.length > 0}
    <Select {...shared} value={chosen} onchange={take}>
      {#each distinct([...(masked ? [''] : []), ...choices, chosen]) as choice (choice)}
        <option value={choice}>{choice || (masked ? 'As the script sets it' : 'None')}</option>
      {/each}
    </Select>
  {:else}
    <TextField
      {...shared}
      {value}
      type={secret ? 'password' : 'text'}
      placeholder={masked && option.defaultValue ? 'As the script sets it' : undefined}
      onchange={take}
    />
  {/if}
  {#if description}<p {id} class="muted small">{description}</p>{/if}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
    overflow-wrap: anywhere;
  }
  /* A name is darker than the description below it. */
  div :global(label :is(span, .muted)),
  div :global(label.muted) {
    color: var(--text);
    font-size: var(--text-body);
  }
</style>
