import type { SettingsView, Variable, VariableOrigin } from '../../generated';
import * as backend from '../../lib/backend';
import { Reading } from '../../stores/reading.svelte';
import type { Workspace } from '../../stores/workspace.svelte';

/** What the core shows in place of a secret. */
export const MASK = '********';

export const ORIGIN_LABELS: Record<VariableOrigin, string> = {
  environment: 'Environment',
  manifest: 'Studio manifest',
  'epic-settings': 'Unreal’s settings',
  user: 'You',
  'built-in': 'Built in',
};

/** The variables and locations in effect, and the way to change them. */
export class Settings extends Reading<SettingsView> {
  readonly workspace: Workspace;

  constructor(workspace: Workspace) {
    super(() => backend.readSettings(workspace.target));
    this.workspace = workspace;
  }

  find(name: string): Variable | undefined {
    return this.value?.variables.find((it) => it.name.toLowerCase() === name.toLowerCase());
  }

  /** Null takes the user's value away, which uncovers the studio's. */
  async set(changes: [name: string, value: string | null][]) {
    for (const [name, value] of changes) await backend.setVariable(this.workspace.target, name, value);
    void this.workspace.refresh();
    await this.read();
  }
}
