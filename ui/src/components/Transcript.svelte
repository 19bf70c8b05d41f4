<!-- @component A program's output or a log, or other long text. -->
<script lang="ts">
  interface Props {
    text: string;
    label: string;
    tall?: boolean;
    /** Keeps the last line in view. */
    follow?: boolean;
  }

  let { text, label, tall = false, follow = true }: Props = $props();

  function followEnd(element: HTMLElement) {
    if (follow && text) element.scrollTop = element.scrollHeight;
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard has to be able to scroll it) -->
<pre class={['selectable', { tall }]} role="region" aria-label={label} tabindex="0" {@attach followEnd}>{text}</pre>

<style>
  pre {
    max-height: 82px;
    padding: 8px 12px;
    overflow-y: auto;
    border-radius: var(--radius);
    outline-offset: -2px;
    background: var(--hover);
    font: 11px / 1.5 var(--font-mono);
    white-space: pre-wrap;
  }
  .tall {
    max-height: 48vh;
  }
</style>
