<!-- @component The troubles that fetches are made to meet. Its summary names any that is on, even while folded. -->
<script lang="ts">
  import Badge from '../../components/Badge.svelte';
  import Checkbox from '../../components/Checkbox.svelte';
  import Select from '../../components/Select.svelte';
  import type { Network } from '../../generated';
  import { formatBytes } from '../../lib/format';
  import { imitation } from '../../stores/imitation.svelte';

  let { meteredBytes }: { meteredBytes: number } = $props();

  const NETWORKS: { network: Network; label: string }[] = [
    { network: 'unmetered', label: 'As it is' },
    { network: 'metered', label: 'Metered' },
    { network: 'failing', label: 'Failing' },
  ];

  const setNetwork = (index: number) => (imitation.network = NETWORKS[index]?.network ?? 'unmetered');
</script>

<details>
  <summary class="muted small">
    Imitate a phone’s troubles
    {#if imitation.network !== 'unmetered'}<Badge tone="warning">Network {imitation.network}</Badge>{/if}
    {#if imitation.storageFull}<Badge tone="warning">Storage full</Badge>{/if}
  </summary>
  <div>
    <Select inline label="Network" onchange={(event) => setNetwork(event.currentTarget.selectedIndex)}>
      {#each NETWORKS as { network, label } (network)}
        <option selected={network === imitation.network}>{label}</option>
      {/each}
    </Select>
    <Checkbox label="Storage is full" bind:checked={imitation.storageFull} />
  </div>
  <p class="muted small">
    These apply to fetches that start from now. On a metered network, a pack over {formatBytes(meteredBytes)} asks first.
  </p>
</details>

<style>
  details {
    padding: 10px 14px;
    border-top: 1px solid var(--line);
  }
  div {
    display: grid;
    grid-template-columns: 190px auto;
    align-items: center;
    gap: 20px;
    margin: 10px 0 8px;
  }
</style>
