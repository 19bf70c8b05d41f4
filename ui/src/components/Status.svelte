<!-- @component A state as a word and an icon, so that colour is never the only sign. -->
<script lang="ts" module>
  import type { LucideIcon } from '@lucide/svelte';

  export interface Look {
    word: string;
    /** With none, something is under way. */
    icon?: LucideIcon;
    tone: 'good' | 'warning' | 'danger' | 'muted' | 'accent';
  }
</script>

<script lang="ts">
  import { LoaderCircle } from '@lucide/svelte';

  let { word, icon: Icon, tone }: Look = $props();
</script>

<span class={tone}>
  {#if Icon}<Icon size={14} />{:else}<LoaderCircle size={14} class="spin" />{/if}{word}
</span>

<style>
  span {
    display: flex;
    flex: none;
    align-items: center;
    gap: 6px;
    font-weight: 500;
    white-space: nowrap;
  }
  .good {
    color: var(--good);
  }
  .warning {
    color: var(--warning);
  }
  .danger {
    color: var(--danger);
  }
  .accent {
    color: var(--accent-text);
  }
</style>
