<script lang="ts">
  import { Search } from '@lucide/svelte';

  let { value = $bindable(), label }: { value: string; label: string } = $props();

  function onkeydown(event: KeyboardEvent) {
    if (event.key === 'Escape') value = '';
  }
</script>

<label>
  <Search size={14} class="muted" />
  <input
    type="text"
    role="searchbox"
    aria-label={label}
    placeholder={label}
    spellcheck="false"
    bind:value
    {onkeydown}
  />
</label>

<style>
  label {
    display: flex;
    align-items: center;
    gap: 7px;
    width: 200px;
    height: var(--control-height);
    padding: 0 9px;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
  }
  label:focus-within {
    border-color: var(--accent-text);
    box-shadow: 0 0 0 1px var(--accent-text);
  }
  input {
    width: 100%;
    outline: none;
    -webkit-user-select: text;
    user-select: text;
  }
  input::placeholder {
    color: var(--text-muted);
  }
</style>
