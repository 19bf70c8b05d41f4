<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';

  interface Props extends HTMLButtonAttributes {
    variant?: 'primary' | 'secondary' | 'quiet' | 'danger';
    icon?: LucideIcon;
  }

  let { variant = 'secondary', icon: Icon, children, ...rest }: Props = $props();
</script>

<button
  type="button"
  class={[variant, { square: !children }]}
  title={children ? undefined : rest['aria-label']}
  {...rest}
>
  {#if Icon}<Icon size={14} />{/if}
  {@render children?.()}
</button>

<style>
  button {
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 6px;
    height: var(--control-height);
    padding: 0 11px;
    border: 1px solid transparent;
    border-radius: var(--radius);
    font-weight: 500;
    white-space: nowrap;
    transition: background-color 0.1s;
  }
  button:disabled {
    opacity: 0.5;
  }
  .square {
    width: var(--control-height);
    padding: 0;
  }
  .primary {
    background: var(--accent);
    color: var(--on-accent);
  }
  .primary:hover:enabled {
    background: var(--accent-hover);
  }
  .danger {
    background: var(--danger-solid);
    color: var(--on-accent);
  }
  .secondary {
    border-color: var(--line-strong);
    background: var(--raised);
  }
  .quiet {
    color: var(--text-muted);
  }
  .secondary:hover:enabled,
  .quiet:hover:enabled {
    background: var(--pressed);
    color: var(--text);
  }
</style>
