<!-- @component Whether each source answers now. A catalog that was read, or cached, does not show that. -->
<script lang="ts">
  import { CircleAlert, CircleCheck, RadioTower } from '@lucide/svelte';
  import Button from '../../components/Button.svelte';
  import Card from '../../components/Card.svelte';
  import Path from '../../components/Path.svelte';
  import Prose from '../../components/Prose.svelte';
  import Status from '../../components/Status.svelte';
  import ProblemNotice from '../../frame/ProblemNotice.svelte';
  import type { SourceCheck, Target } from '../../generated';
  import * as backend from '../../lib/backend';
  import { hintFor } from '../../lib/problems';
  import { Attempt } from '../../stores/attempt.svelte';

  let { target }: { target: Target } = $props();

  const attempt = new Attempt();
  let checks = $state.raw<SourceCheck[] | null>(null);

  const check = () =>
    attempt.run(async () => {
      checks = (await backend.checkSources(target)).toSorted((a, b) => Number(a.reachable) - Number(b.reachable));
    });
</script>

<Card title="Reachability" icon={RadioTower}>
  {#snippet aside()}
    {#if attempt.busy}<Status word="Asking…" tone="muted" />{/if}
    <Button onclick={check}>Test the sources</Button>
  {/snippet}
  {#if attempt.problem}
    <ProblemNotice problem={attempt.problem} retry={check} />
  {:else if !checks}
    <p class="muted">Asks for each manifest, and for one package from each server or folder.</p>
  {:else if checks.length === 0}
    <p class="muted">There is no source to test.</p>
  {:else}
    <ul>
      {#each checks as { source, problem }, index (index)}
        <li>
          <Path path={source} />
          {#if problem}
            <Status word="Failed" icon={CircleAlert} tone="danger" />
            <div class="why selectable">
              <p><Prose text={problem.message} /></p>
              <p class="muted small"><Prose text={hintFor(problem) ?? ''} /></p>
            </div>
          {:else}
            <Status word="Reachable" icon={CircleCheck} tone="good" />
          {/if}
        </li>
      {/each}
    </ul>
  {/if}
</Card>

<style>
  li {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 92px;
    align-items: center;
    column-gap: 12px;
  }
  li + li {
    margin-top: 8px;
    padding-top: 8px;
    border-top: 1px solid var(--line);
  }
  .why {
    grid-column: 1 / -1;
  }
</style>
