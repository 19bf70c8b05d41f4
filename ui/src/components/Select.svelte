<script lang="ts">
  import { ChevronDown } from '@lucide/svelte';
  import type { HTMLSelectAttributes } from 'svelte/elements';

  interface Props extends HTMLSelectAttributes {
    label: string;
    /** The label stands before it, on the same line. */
    inline?: boolean;
  }

  let { label, inline = false, children, ...rest }: Props = $props();
  const id = $props.id();
</script>

<div class={{ inline }}>
  <label for={id} class={['muted', { small: !inline }]}>{label}</label>
  <select {id} {...rest}>{@render children?.()}</select>
  <span class="muted"><ChevronDown size={14} /></span>
</div>

<style>
  div {
    position: relative;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 3px 8px;
    min-width: 0;
  }
  .inline {
    grid-template-columns: auto minmax(0, 1fr);
    align-items: center;
  }
  select {
    width: 100%;
    height: var(--control-height);
    padding: 0 26px 0 9px;
    overflow: hidden;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
    background: var(--raised);
    text-overflow: ellipsis;
    appearance: none;
  }
  select:disabled {
    opacity: 0.5;
  }
  span {
    position: absolute;
    right: 7px;
    bottom: 7px;
    display: flex;
    pointer-events: none;
  }
</style>
