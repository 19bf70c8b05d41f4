<!-- @component The window's keys. It also keeps the web view from reloading, which would lose sight of every job. -->
<script lang="ts">
  import { PAGES } from '../pages';
  import { navigation } from '../stores/navigation.svelte';
  import { selection } from '../stores/selection.svelte';

  function actionOf({ key, ctrlKey, metaKey, altKey }: KeyboardEvent): (() => unknown) | undefined {
    const refresh = () => selection.workspace?.refresh();
    if (key === 'F5' || key === 'BrowserRefresh') return refresh;
    // AltGr arrives as Ctrl with Alt, and types a character.
    if (!(ctrlKey || metaKey) || altKey) return;
    if (key.toLowerCase() === 'r') return refresh;
    if (key.toLowerCase() === 'f') return () => document.querySelector<HTMLElement>('[role=searchbox]')?.focus();
    const page = PAGES[Number(key) - 1];
    return page && (() => (navigation.page = page.title));
  }

  function onkeydown(event: KeyboardEvent) {
    const action = actionOf(event);
    if (action) event.preventDefault();
    if (!event.repeat && !document.querySelector('dialog')) action?.();
  }

  /** The web view's menu offers Copy and Paste in a field or on selected text, and Reload everywhere else. */
  function oncontextmenu(event: MouseEvent) {
    const { target, clientX: x, clientY: y } = event;
    const selected = getSelection();
    const boxes = selected?.type === 'Range' ? [...selected.getRangeAt(0).getClientRects()] : [];
    const isOnSelection = boxes.some((box) => x >= box.left && x <= box.right && y >= box.top && y <= box.bottom);
    const isInField = target instanceof HTMLInputElement && target.type !== 'checkbox';
    if (!isOnSelection && !isInField) event.preventDefault();
  }
</script>

<svelte:window {onkeydown} {oncontextmenu} />
