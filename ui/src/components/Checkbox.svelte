<script lang="ts">
  import { Check, Minus } from '@lucide/svelte';
  import type { HTMLInputAttributes } from 'svelte/elements';

  interface Props extends HTMLInputAttributes {
    label: string;
    /** Only a screen reader gets the label. */
    bare?: boolean;
    checked: boolean;
  }

  let { label, bare = false, checked = $bindable(), indeterminate = false, ...rest }: Props = $props();
</script>

<label>
  <input type="checkbox" bind:checked {indeterminate} {...rest} />
  <span class="mark">
    {#if checked}<Check size={12} strokeWidth={3} />{:else if indeterminate}<Minus size={12} strokeWidth={3} />{/if}
  </span>
  <span class={{ 'visually-hidden': bare }}>{label}</span>
</label>

<style>
  label {
    position: relative;
    display: flex;
    align-items: flex-start;
    gap: 8px;
  }
  input,
  .mark {
    flex: none;
    width: 16px;
    height: 16px;
    margin-top: 1px;
  }
  input {
    border: 1px solid var(--text-muted);
    border-radius: 4px;
    appearance: none;
  }
  input:is(:checked, :indeterminate) {
    border-color: var(--accent);
    background: var(--accent);
  }
  input:disabled {
    opacity: 0.3;
  }
  .mark {
    position: absolute;
    display: grid;
    place-items: center;
    color: var(--on-accent);
    pointer-events: none;
  }
</style>
