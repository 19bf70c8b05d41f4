import { MediaQuery } from 'svelte/reactivity';
import type { Theme } from '../generated';
import * as backend from '../lib/backend';

const systemIsDark = new MediaQuery('prefers-color-scheme: dark');

class ThemeChoice {
  chosen = $state<Theme>('system');

  get inEffect(): 'light' | 'dark' {
    if (this.chosen !== 'system') return this.chosen;
    return systemIsDark.current ? 'dark' : 'light';
  }

  /** A damaged file leaves the system's theme, and is reported when a theme is next chosen. */
  async restore() {
    this.chosen = await backend.restoreTheme().catch(() => this.chosen);
  }

  async choose(choice: Theme) {
    this.chosen = choice;
    await backend.saveTheme(choice);
  }
}

export const theme = new ThemeChoice();
