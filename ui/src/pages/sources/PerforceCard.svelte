<script lang="ts">
  import { GitBranch } from '@lucide/svelte';
  import { PERFORCE_STANDINGS } from '../../accounts/standing';
  import Badge from '../../components/Badge.svelte';
  import Button from '../../components/Button.svelte';
  import TextField from '../../components/TextField.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import RemedyButton from '../../frame/RemedyButton.svelte';
  import type { PerforceSettings } from '../../generated';
  import * as backend from '../../lib/backend';
  import { needsAccount, remedyFor } from '../../lib/problems';
  import { Attempt } from '../../stores/attempt.svelte';
  import type { Workspace } from '../../stores/workspace.svelte';
  import Card from '../../components/Card.svelte';

  let { workspace }: { workspace: Workspace } = $props();

  const FIELDS = [
    { key: 'server', label: 'Server', example: 'ssl:host:1666' },
    { key: 'user', label: 'User', example: 'As p4 is set up' },
    { key: 'workspace', label: 'Workspace', example: 'Optional' },
  ] as const;

  const attempt = new Attempt();
  // Apart from what is saved, so that a refresh does not wipe what is being typed.
  let edits = $state<Partial<PerforceSettings>>({});
  const saved = $derived(workspace.sourceSettings.value?.perforce);
  const draft = $derived(saved && { ...saved, ...edits });
  const edited = $derived(FIELDS.some(({ key }) => draft?.[key] !== saved?.[key]));
  const account = $derived(workspace.accounts.value?.perforce);
  const standing = $derived(account && PERFORCE_STANDINGS[account.state]);
  const problem = $derived(attempt.problem ?? account?.problem);

  function onsubmit(event: SubmitEvent) {
    event.preventDefault();
    void attempt.run(async () => {
      if (draft) await backend.savePerforceSettings(workspace.target, draft);
      await workspace.sourceSettings.read();
      edits = {};
      void workspace.refresh();
    });
  }
</script>

<Card title="Perforce" icon={GitBranch}>
  {#snippet aside()}
    {#if standing}<Badge tone={standing.tone}>{standing.word}</Badge>{/if}
  {/snippet}
  <form {onsubmit}>
    {#each FIELDS as { key, label, example } (key)}
      <TextField
        {label}
        placeholder={(saved?.[key] ? null : account?.[key]) ?? example}
        bind:value={() => draft?.[key] ?? '', (value) => (edits[key] = value)}
      />
    {/each}
    <p class="muted small">An empty field is left to the studio’s settings and p4’s own.</p>
    {#if edited}<Button variant="primary" type="submit" disabled={attempt.busy}>Save</Button>{/if}
  </form>
  {#if problem && !needsAccount(problem)}
    <ProblemNotice {problem} />
  {:else if problem && !edited}
    <RemedyButton variant="primary" remedy={remedyFor(problem)} />
  {/if}
</Card>

<style>
  form {
    display: grid;
    gap: 8px;
  }
</style>
