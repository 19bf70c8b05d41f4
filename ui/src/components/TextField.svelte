<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';

  interface Props extends HTMLInputAttributes {
    label: string;
    /** Only a screen reader gets the label. */
    bare?: boolean;
    value: string;
  }

  let { label, bare = false, value = $bindable(), ...rest }: Props = $props();
</script>

<label>
  <span class={bare ? 'visually-hidden' : 'muted small'}>{label}</span>
  <input type="text" spellcheck="false" autocomplete="off" autocapitalize="off" bind:value {...rest} />
</label>

<style>
  label {
    position: relative;
    display: grid;
    flex: 1;
    gap: 3px;
    min-width: 0;
  }
  input {
    width: 100%;
    height: var(--control-height);
    padding: 0 9px;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
    outline: none;
    text-overflow: ellipsis;
    -webkit-user-select: text;
    user-select: text;
  }
  input:focus {
    border-color: var(--accent-text);
    box-shadow: inset 0 0 0 1px var(--accent-text);
  }
  input:disabled {
    opacity: 0.5;
  }
  input::placeholder {
    color: var(--text-muted);
  }
</style>
