<!-- @component A problem from the core: what was found, what is needed, and the button that its code calls for. -->
<script lang="ts">
  import { X } from '@lucide/svelte';
  import Button from '../components/Button.svelte';
  import Notice from '../components/Notice.svelte';
  import Prose from '../components/Prose.svelte';
  import type { Problem } from '../generated';
  import { commandIn, hintFor, remedyFor } from '../lib/problems';
  import CopyCommand from './CopyCommand.svelte';
  import RemedyButton from './RemedyButton.svelte';

  interface Props {
    problem: Problem;
    severity?: 'error' | 'warning';
    /** Repeats what failed. Without it the problem is a finding, and has no button. */
    retry?: () => void;
    dismiss?: () => void;
  }

  let { problem, severity = 'error', retry, dismiss }: Props = $props();
  const hint = $derived(hintFor(problem));
  const command = $derived(hint && commandIn(hint));
</script>

<Notice {severity}>
  <p class="message"><Prose text={problem.message} /></p>
  {#if problem.found || problem.needed}
    <dl class="small">
      {#if problem.found}<dt class="muted">Found</dt>
        <dd>{problem.found}</dd>{/if}
      {#if problem.needed}<dt class="muted">Needed</dt>
        <dd>{problem.needed}</dd>{/if}
    </dl>
  {/if}
  {#if hint}<p class="muted small"><Prose text={hint} /></p>{/if}
  {#if command}<p class="copy"><CopyCommand {command} /></p>{/if}
  {#snippet actions()}
    {#if retry}<RemedyButton remedy={remedyFor(problem)} {retry} {dismiss} />{/if}
    {#if dismiss}<Button variant="quiet" icon={X} aria-label="Dismiss" onclick={dismiss} />{/if}
  {/snippet}
</Notice>

<style>
  .message {
    font-weight: 500;
  }
  .copy {
    margin-top: 6px;
  }
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    column-gap: 10px;
    margin: 2px 0;
  }
</style>
