import { Layers, Network, type LucideIcon } from '@lucide/svelte';
import type { Component } from 'svelte';
import type { Workspace } from '../stores/workspace.svelte';
import PlatformsPage from './platforms/PlatformsPage.svelte';
import SetUpAll from './platforms/SetUpAll.svelte';
import { countTroubles } from './sources/chain';
import SourcesPage from './sources/SourcesPage.svelte';

export interface Page {
  title: string;
  icon: LucideIcon;
  content: Component<{ workspace: Workspace }>;
  /** Shown at the end of the toolbar. */
  actions?: Component<{ workspace: Workspace }>;
  /** How many things on it need the user. */
  attention?: (workspace: Workspace) => number;
}

export const SOURCES: Page = { title: 'Sources', icon: Network, content: SourcesPage, attention: countTroubles };

/** The sidebar, in order. The first page opens at start. */
export const PAGES: [Page, ...Page[]] = [
  { title: 'Platforms', icon: Layers, content: PlatformsPage, actions: SetUpAll },
  SOURCES,
];
