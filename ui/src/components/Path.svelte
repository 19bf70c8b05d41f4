<!-- @component A path on one line. It loses its start when it does not fit, since its end is what tells it from others. -->
<script lang="ts">
  let { path }: { path: string } = $props();

  let room = $state(0);
  let width = $state(0);
</script>

<p class={['muted small selectable', { cut: width > room }]} title={path} bind:clientWidth={room}>
  <span bind:clientWidth={width}>{path}</span>
</p>

<style>
  /* WebKit draws an ellipsis at the start of a line badly, so the start fades instead. */
  p {
    display: flex;
    justify-content: flex-end;
    overflow: hidden;
    white-space: nowrap;
  }
  span {
    flex: none;
    margin-right: auto;
  }
  .cut {
    mask-image: linear-gradient(to right, transparent, black 32px);
  }
</style>
