import { selection } from './selection.svelte';
import type { Workspace } from './workspace.svelte';

export interface Prompt {
  kind: 'sign-in-google' | 'log-in-perforce' | 'trust-perforce';
  workspace: Workspace;
  /** Closes the dialog. After a success, sources are read again and what was held up is resumed. */
  end: (succeeded: boolean) => void;
}

/** The account dialog that is open. Any page can ask for one. */
class AccountPrompt {
  current = $state.raw<Prompt | null>(null);

  open(kind: Prompt['kind'], resume?: () => void) {
    const { workspace } = selection;
    if (!workspace) return;
    const end = (succeeded: boolean) => {
      if (this.current?.end === end) this.current = null;
      if (succeeded) void workspace.refresh().then(resume);
    };
    this.current = { kind, workspace, end };
  }
}

export const accountPrompt = new AccountPrompt();
