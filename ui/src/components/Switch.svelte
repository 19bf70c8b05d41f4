<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';

  interface Props extends HTMLInputAttributes {
    label: string;
    checked: boolean;
  }

  let { label, checked = $bindable(), ...rest }: Props = $props();
</script>

<label>
  <span class="truncate" title={label}>{label}</span>
  <input type="checkbox" role="switch" bind:checked {...rest} />
</label>

<style>
  label {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: 8px;
  }
  input {
    flex: none;
    width: 28px;
    height: 16px;
    border: 1px solid var(--text-muted);
    border-radius: 8px;
    background: radial-gradient(circle, currentColor 4.5px, transparent 5.5px) left / 14px 14px no-repeat;
    color: var(--text-muted);
    transition: background-position 0.1s;
    appearance: none;
  }
  input:checked {
    border-color: var(--accent);
    background-color: var(--accent);
    background-position: right;
    color: var(--on-accent);
  }
  input:disabled {
    opacity: 0.5;
  }
</style>
