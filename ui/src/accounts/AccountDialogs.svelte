<script lang="ts">
  import { accountPrompt } from '../stores/account-prompt.svelte';
  import GoogleSignInDialog from './GoogleSignInDialog.svelte';
  import PerforceLogInDialog from './PerforceLogInDialog.svelte';
  import PerforceTrustDialog from './PerforceTrustDialog.svelte';

  const DIALOGS = {
    'sign-in-google': GoogleSignInDialog,
    'log-in-perforce': PerforceLogInDialog,
    'trust-perforce': PerforceTrustDialog,
  };
</script>

<!-- Keyed by the prompt, so that work which outlasts its dialog still ends its own. -->
{#each accountPrompt.current ? [accountPrompt.current] : [] as prompt (prompt)}
  {@const AccountDialog = DIALOGS[prompt.kind]}
  <AccountDialog {prompt} />
{/each}
