<!-- @component A modal that is open for as long as it is rendered. The browser traps focus and handles Escape. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    onclose: () => void;
    children: Snippet;
    actions: Snippet;
  }

  let { title, onclose, children, actions }: Props = $props();
  const titleId = $props.id();

  function showModal(dialog: HTMLDialogElement) {
    const opener = document.activeElement;
    dialog.showModal();
    return () => {
      if (opener instanceof HTMLElement) opener.focus();
    };
  }
</script>

<dialog aria-labelledby={titleId} {onclose} {@attach showModal}>
  <h2 id={titleId}>{title}</h2>
  <div class="body">{@render children()}</div>
  <footer>{@render actions()}</footer>
</dialog>

<style>
  dialog {
    width: 560px;
    margin: auto;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius-large);
    background: var(--surface);
    box-shadow: var(--shadow);
    color: var(--text);
    white-space: normal;
  }
  dialog::backdrop {
    background: var(--backdrop);
  }
  h2 {
    padding: 18px 20px 10px;
    font-size: var(--text-title);
    font-weight: 600;
    overflow-wrap: anywhere;
  }
  .body {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 10px;
    max-height: 60vh;
    padding: 0 20px;
    overflow-y: auto;
  }
  footer {
    display: flex;
    justify-content: flex-end;
    gap: 8px;
    padding: 18px 20px;
  }
</style>
