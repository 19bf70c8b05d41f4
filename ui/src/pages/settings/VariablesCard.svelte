<script lang="ts">
  import { Braces, X } from '@lucide/svelte';
  import Badge from '../../components/Badge.svelte';
  import Button from '../../components/Button.svelte';
  import Card from '../../components/Card.svelte';
  import TextField from '../../components/TextField.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { Variable } from '../../generated';
  import { Attempt } from '../../stores/attempt.svelte';
  import { ORIGIN_LABELS, type Settings } from './settings';

  let { settings, variables }: { settings: Settings; variables: Variable[] } = $props();

  const attempt = new Attempt();
  let name = $state('');
  let value = $state('');

  const builtInLast = $derived(
    variables.toSorted((a, b) => Number(a.origin === 'built-in') - Number(b.origin === 'built-in')),
  );

  function onsubmit(event: SubmitEvent) {
    event.preventDefault();
    void attempt.run(async () => {
      await settings.set([[name.trim(), value]]);
      name = value = '';
    });
  }
</script>

<Card title="Variables" icon={Braces}>
  <p class="muted">The studio’s manifests use these. A value that you set wins over the studio’s.</p>
  <form {onsubmit}>
    <TextField bare label="Name" placeholder="Name" bind:value={name} />
    <TextField
      bare
      label="Value"
      placeholder="Value"
      type={/passw(or)?d|secret|token/i.test(name) ? 'password' : 'text'}
      bind:value
    />
    <Button type="submit" aria-label="Set the variable" disabled={attempt.busy || !name.trim()}>Set</Button>
  </form>
  {#if attempt.problem}<ProblemNotice problem={attempt.problem} dismiss={() => (attempt.problem = null)} />{/if}
  <ul aria-label="Variables">
    {#each builtInLast as variable (variable.name)}
      <li>
        <div>
          <p class="truncate selectable">{variable.name}</p>
          <p class="truncate muted small selectable" title={variable.value}>{variable.value || 'Empty'}</p>
        </div>
        {#if variable.origin === 'user'}
          <Button
            variant="quiet"
            icon={X}
            aria-label="Unset {variable.name}"
            onclick={() => attempt.run(() => settings.set([[variable.name, null]]))}
          />
        {/if}
        <span class="origin" title={variable.location}>
          <Badge tone={variable.origin === 'user' ? 'accent' : 'neutral'}>{ORIGIN_LABELS[variable.origin]}</Badge>
        </span>
      </li>
    {/each}
  </ul>
</Card>

<style>
  li,
  form,
  .origin {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  li {
    padding: 5px 0;
    border-top: 1px solid var(--line);
  }
  li div {
    flex: 1;
    min-width: 0;
  }
</style>
