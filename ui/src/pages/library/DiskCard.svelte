<script lang="ts">
  import { HardDrive } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import Card from '../../components/Card.svelte';
  import TextField from '../../components/TextField.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { LibraryView } from '../../generated';
  import * as backend from '../../lib/backend';
  import { formatBytes } from '../../lib/format';
  import { Attempt } from '../../stores/attempt.svelte';
  import { jobs } from '../../stores/jobs.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import CleanDialog from './CleanDialog.svelte';
  import JobInPlace from '../../jobs/JobInPlace.svelte';

  let { workspace, library }: { workspace: Workspace; library: LibraryView } = $props();

  const attempt = new Attempt();
  let cleaning = $state(false);
  let typed = $state<string | null>(null);

  const { cache, sdks } = $derived(library);
  const job = $derived(jobs.at(cache.path));
  const limit = $derived(String(cache.limit / 1e9));
  const wanted = $derived((typed ?? limit).trim());
  const isValid = $derived(/^(\d*\.?\d+)?$/.test(wanted));

  function onsubmit(event: SubmitEvent) {
    event.preventDefault();
    void attempt.run(async () => {
      await backend.setVariable(workspace.target, 'User_CacheLimitGb', wanted || null);
      await workspace.library.read();
      typed = null;
    });
  }
</script>

<Card title="Disk space" icon={HardDrive}>
  {#snippet aside()}<Button disabled={job?.active} onclick={() => (cleaning = true)}>Clean…</Button>{/snippet}
  <dl>
    <dt class="muted">SDKs</dt>
    <dd>{formatBytes(sdks.reduce((sum, it) => sum + it.size, 0))}</dd>
    <dt class="muted" title={cache.path}>Download cache</dt>
    <dd>{formatBytes(cache.size)} of {formatBytes(cache.limit)}</dd>
  </dl>
  {#if job}<JobInPlace {job} />{/if}
  <form {onsubmit}>
    <TextField
      label="Cache limit, in GB"
      aria-invalid={!isValid}
      bind:value={() => typed ?? limit, (text) => (typed = text)}
    />
    <Button type="submit" disabled={attempt.busy || !isValid || wanted === limit}>Save</Button>
  </form>
  {#if isValid}
    <p class="muted small">The cache is trimmed to this after each install.</p>
  {:else}
    <p class="objection small" role="alert">Type a number, such as 20 or 2.5.</p>
  {/if}
  {#if attempt.problem}<ProblemNotice problem={attempt.problem} dismiss={() => (attempt.problem = null)} />{/if}
</Card>
{#if cleaning}<CleanDialog target={workspace.target} cache={cache.path} onclose={() => (cleaning = false)} />{/if}

<style>
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 4px 8px;
  }
  dd {
    text-align: right;
  }
  form {
    display: flex;
    align-items: flex-end;
    gap: 8px;
    padding-top: 10px;
    border-top: 1px solid var(--line);
  }
  .objection {
    color: var(--danger);
  }
</style>
