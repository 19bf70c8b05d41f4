<script lang="ts">
  import { FlaskConical, FolderOpen } from '@lucide/svelte';
  import logo from '../../../icons/turnkey.svg';
  import Button from '../components/Button.svelte';
  import { navigation } from '../stores/navigation.svelte';
  import { selection } from '../stores/selection.svelte';
</script>

<section>
  <img src={logo} alt="" width="64" height="64" />
  <h1>No Unreal Engine found</h1>
  <p class="muted">
    Turnkey installs the SDKs that your game needs. Drop its project file on this window, or look around first in a
    sample studio.
  </p>
  <div>
    <Button variant="primary" icon={FlaskConical} disabled={selection.busy} onclick={selection.trySample}>
      Try the sample studio
    </Button>
    <Button icon={FolderOpen} disabled={selection.busy} onclick={selection.addEngine}>Choose an engine folder…</Button>
  </div>
  <div class="lesser">
    <Button variant="quiet" disabled={selection.busy} onclick={selection.chooseProject}>Open a project…</Button>
    <Button variant="quiet" onclick={() => (navigation.page = 'Sources')}>Add a source</Button>
    <Button variant="quiet" disabled={selection.busy} onclick={selection.load}>Search again</Button>
  </div>
</section>

<style>
  section {
    display: grid;
    justify-items: center;
    gap: 10px;
    max-width: 440px;
    margin: auto;
    text-align: center;
  }
  h1 {
    font-size: var(--text-display);
    font-weight: 600;
    letter-spacing: -0.01em;
  }
  p {
    line-height: 1.55;
  }
  div {
    display: flex;
    gap: 8px;
    margin-top: 12px;
  }
  .lesser {
    gap: 0;
    margin: 0;
  }
</style>
