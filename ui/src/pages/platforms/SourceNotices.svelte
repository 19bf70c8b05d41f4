<!-- @component Says why the packages on offer may be incomplete or old. -->
<script lang="ts">
  import DiagnosticNotice from '../../frame/DiagnosticNotice.svelte';
  import StaleNotices from '../../frame/StaleNotices.svelte';
  import { distinct } from '../../lib/lists';
  import { needsAccount, remedyFor } from '../../lib/problems';
  import type { Workspace } from '../../stores/workspace.svelte';

  let { workspace }: { workspace: Workspace } = $props();

  // One sign-in cures every entry that waits for it, so which entry that was does not matter here.
  const waiting = $derived(distinct(workspace.diagnostics.filter(needsAccount), remedyFor));
</script>

{#each waiting as diagnostic (diagnostic.code)}
  <DiagnosticNotice diagnostic={{ ...diagnostic, severity: 'warning', location: null }} />
{/each}
<StaleNotices {workspace} />
