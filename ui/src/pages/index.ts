import { Layers, type LucideIcon } from '@lucide/svelte';
import type { Component } from 'svelte';
import type { Workspace } from '../stores/workspace.svelte';
import PlatformsPage from './platforms/PlatformsPage.svelte';
import SetUpAll from './platforms/SetUpAll.svelte';

export interface Page {
  title: string;
  icon: LucideIcon;
  content: Component<{ workspace: Workspace }>;
  /** Shown at the end of the toolbar. */
  actions?: Component<{ workspace: Workspace }>;
}

/** The sidebar, in order. The first page opens at start. */
export const PAGES: [Page, ...Page[]] = [
  { title: 'Platforms', icon: Layers, content: PlatformsPage, actions: SetUpAll },
];
