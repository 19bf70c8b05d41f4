<script lang="ts">
  import { SlidersHorizontal } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import Card from '../../components/Card.svelte';
  import type { GraphOption, GraphQuery } from '../../generated';
  import OptionField from './OptionField.svelte';

  interface Props {
    options: GraphOption[];
    values: GraphQuery['values'];
    onchange: (values: GraphQuery['values']) => void;
  }

  let { options, values, onchange }: Props = $props();

  function set(name: string, value: string | undefined) {
    const others = values.filter(([known]) => known !== name);
    onchange(value === undefined ? others : [...others, [name, value]]);
  }
</script>

<Card title="Options" icon={SlidersHorizontal}>
  {#snippet aside()}
    {#if values.length > 0}<Button variant="quiet" onclick={() => onchange([])}>Reset</Button>{/if}
  {/snippet}
  {#each options as option (option.name)}
    <OptionField
      {option}
      given={values.find(([name]) => name === option.name)?.[1]}
      onchange={(value) => set(option.name, value)}
    />
  {/each}
</Card>
