<!-- @component Tells a screen reader how each job ended, whichever page is open. -->
<script lang="ts">
  import { jobs } from '../stores/jobs.svelte';
</script>

<div class="visually-hidden" role="log" aria-label="Installs">
  {#each jobs.all.filter((it) => !it.active) as job (job)}
    <p>Installing {job.order.package.name}: {job.state.kind}</p>
  {/each}
</div>
