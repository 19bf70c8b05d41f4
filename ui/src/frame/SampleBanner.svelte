<script lang="ts">
  import { FlaskConical } from '@lucide/svelte';
  import Button from '../components/Button.svelte';
  import { selection } from '../stores/selection.svelte';
</script>

<section aria-label="Sample studio">
  <FlaskConical size={14} />
  <strong>Sample studio</strong>
  <span class="truncate muted">These SDKs are stand-ins. They install only inside the sample’s folder.</span>
  <Button variant="quiet" onclick={selection.leaveSample}><strong>Leave the sample</strong></Button>
</section>

<style>
  section {
    display: flex;
    align-items: center;
    gap: 8px;
    padding: 2px 5px 2px var(--gutter);
    border-bottom: 1px solid var(--line);
    background: var(--accent-soft);
    color: var(--accent-text);
    font-size: var(--text-small);
  }
  strong {
    color: var(--accent-text);
    font-weight: 500;
  }
  span {
    flex: 1;
  }
</style>
