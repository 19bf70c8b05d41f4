<script lang="ts">
  import Button from '../components/Button.svelte';
  import { REMEDY_LABELS, type Remedy } from '../lib/problems';
  import { accountPrompt } from '../stores/account-prompt.svelte';
  import { selection } from '../stores/selection.svelte';

  interface Props {
    remedy: Remedy;
    variant?: 'primary' | 'secondary';
    /** Repeats what failed. */
    retry?: () => void;
    dismiss?: () => void;
  }

  let { remedy, variant, retry, dismiss }: Props = $props();

  const REMEDIES: Record<Remedy, () => unknown> = {
    retry: () => retry?.(),
    refresh: () => {
      dismiss?.();
      return selection.workspace?.refresh();
    },
    'choose-engine': selection.addEngine,
    'choose-project': selection.chooseProject,
    'sign-in-google': () => accountPrompt.open('sign-in-google', retry),
    'log-in-perforce': () => accountPrompt.open('log-in-perforce', retry),
    'trust-perforce': () => accountPrompt.open('trust-perforce', retry),
  };
</script>

<Button {variant} onclick={() => REMEDIES[remedy]()}>{REMEDY_LABELS[remedy]}</Button>
