<script lang="ts">
  import Badge from '../components/Badge.svelte';
  import { formatAge } from '../lib/format';
  import { now } from '../stores/clock';

  let { at }: { at: string } = $props();
</script>

<Badge tone="warning">Cached {formatAge(at, now())}</Badge>
