<!-- @component A button that drops down a list of choices and commands, driven by pointer or arrow keys. -->
<script lang="ts" module>
  import type { LucideIcon } from '@lucide/svelte';

  export interface MenuItem {
    label: string;
    detail?: string;
    /** Set on choices; an item without it is a command. */
    checked?: boolean;
    icon?: LucideIcon;
    run: () => void;
  }
</script>

<script lang="ts">
  import { Check, ChevronDown } from '@lucide/svelte';
  import type { Snippet } from 'svelte';
  import { moveFocus } from '../lib/keyboard';

  interface Props {
    label: string;
    icon?: LucideIcon;
    items: MenuItem[];
    align?: 'left' | 'right';
    /** With none, the button is only its icon. */
    children?: Snippet;
  }

  let { label, icon: Icon, items, align = 'left', children }: Props = $props();
  let open = $state(false);
  let root: HTMLElement;
  let trigger: HTMLElement;

  function close() {
    open = false;
    trigger.focus();
  }

  function choose(item: MenuItem) {
    close();
    item.run();
  }

  function onkeydown(event: KeyboardEvent) {
    if (event.key === 'Escape' || event.key === 'Tab') close();
    else moveFocus(event, root.querySelectorAll('[role^=menuitem]'));
  }

  function closeIfOutside({ target }: PointerEvent) {
    if (target instanceof Node && !root.contains(target)) open = false;
  }

  function focusCurrent(menu: HTMLElement) {
    (menu.querySelector<HTMLElement>('[aria-checked=true]') ?? menu.querySelector('button'))?.focus();
  }
</script>

<svelte:window onpointerdown={closeIfOutside} />

<div class="root" bind:this={root}>
  <button
    type="button"
    class={['trigger', { bare: !children }]}
    title={label}
    aria-haspopup="menu"
    aria-expanded={open}
    bind:this={trigger}
    onclick={() => (open = !open)}
  >
    {#if Icon}<Icon size={14} class="muted" />{/if}
    <span class="visually-hidden">{label}:</span>
    {#if children}{@render children()}<ChevronDown size={14} class="muted" />{/if}
  </button>
  {#if open}
    <div class={['menu', align]} role="menu" aria-label={label} tabindex="-1" {onkeydown} {@attach focusCurrent}>
      {#each items as item, index (index)}
        {@const ItemIcon = item.checked ? Check : item.icon}
        {#if item.checked === undefined && items[index - 1]?.checked !== undefined}<hr />{/if}
        <button
          type="button"
          role={item.checked === undefined ? 'menuitem' : 'menuitemradio'}
          aria-checked={item.checked}
          tabindex="-1"
          onclick={() => choose(item)}
        >
          <span class="mark">
            {#if ItemIcon}<ItemIcon size={14} />{/if}
          </span>
          <span class="truncate">{item.label}</span>
          {#if item.detail}<span class="detail truncate muted small" title={item.detail}>{item.detail}</span>{/if}
        </button>
      {/each}
    </div>
  {/if}
</div>

<style>
  .root {
    position: relative;
    min-width: 0;
  }
  .trigger {
    display: flex;
    align-items: center;
    gap: 7px;
    max-width: 100%;
    height: var(--control-height);
    padding: 0 7px 0 9px;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
    background: var(--raised);
    white-space: nowrap;
  }
  .bare {
    padding: 0 6px;
    border-color: transparent;
    background: none;
  }
  .trigger:hover {
    background: var(--pressed);
  }
  .menu {
    position: absolute;
    z-index: 2;
    top: calc(100% + 4px);
    width: max-content;
    min-width: max(100%, 150px);
    max-width: 420px;
    max-height: 60vh;
    padding: 4px;
    overflow-y: auto;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius-large);
    background: var(--raised);
    box-shadow: var(--shadow);
  }
  .right {
    right: 0;
  }
  .menu button {
    display: grid;
    grid-template-columns: 14px minmax(0, 1fr);
    align-items: center;
    column-gap: 8px;
    width: 100%;
    padding: 5px 12px 5px 8px;
    border-radius: var(--radius);
    outline-offset: -2px;
  }
  .menu button:hover,
  .menu button:focus-visible {
    background: var(--pressed);
  }
  .mark {
    display: flex;
    color: var(--text-muted);
  }
  .detail {
    grid-column: 2;
  }
  hr {
    margin: 4px -4px;
    border: 0;
    border-top: 1px solid var(--line-strong);
  }
</style>
