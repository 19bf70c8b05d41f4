<script lang="ts">
  /** `fraction` is null while the amount of work is unknown. */
  let { fraction, label }: { fraction: number | null; label: string } = $props();
</script>

<div
  class="track"
  role="progressbar"
  aria-label={label}
  aria-valuenow={fraction === null ? undefined : Math.floor(fraction * 100)}
>
  {#if fraction === null}
    <div class="fill unknown"></div>
  {:else}
    <div class="fill" style:width="{fraction * 100}%"></div>
  {/if}
</div>

<style>
  .track {
    height: 4px;
    overflow: hidden;
    border-radius: 2px;
    background: var(--line-strong);
  }
  .fill {
    height: 100%;
    border-radius: inherit;
    background: var(--accent);
    transition: width 0.1s linear;
  }
  .unknown {
    width: 30%;
    animation: sweep 1.3s ease-in-out infinite;
  }
  @keyframes sweep {
    from {
      transform: translateX(-100%);
    }
    to {
      transform: translateX(340%);
    }
  }
</style>
