import {
  Activity,
  Layers,
  Library,
  Network,
  Settings,
  TabletSmartphone,
  Workflow,
  type LucideIcon,
} from '@lucide/svelte';
import type { Component } from 'svelte';
import { jobs } from '../stores/jobs.svelte';
import type { PageTitle } from '../stores/navigation.svelte';
import type { Workspace } from '../stores/workspace.svelte';
import ActivityPage from './activity/ActivityPage.svelte';
import DevicesPage from './devices/DevicesPage.svelte';
import GraphsPage from './graphs/GraphsPage.svelte';
import LibraryPage from './library/LibraryPage.svelte';
import PlatformsPage from './platforms/PlatformsPage.svelte';
import SetUpAll from './platforms/SetUpAll.svelte';
import SettingsPage from './settings/SettingsPage.svelte';
import { countTroubles } from './sources/chain';
import SourcesPage from './sources/SourcesPage.svelte';

export interface Page {
  title: PageTitle;
  icon: LucideIcon;
  content: Component<{ workspace: Workspace }>;
  /** Shown at the end of the toolbar. */
  actions?: Component<{ workspace: Workspace }>;
  /** The number beside it in the sidebar. */
  badge?: { noun: string; tone: 'neutral' | 'accent' | 'warning'; amount: (workspace: Workspace) => number };
}

/** The sidebar, in order. */
export const PAGES: [Page, ...Page[]] = [
  { title: 'Platforms', icon: Layers, content: PlatformsPage, actions: SetUpAll },
  {
    title: 'Devices',
    icon: TabletSmartphone,
    content: DevicesPage,
    badge: { noun: 'device', tone: 'neutral', amount: ({ devices }) => devices.all.length },
  },
  { title: 'Library', icon: Library, content: LibraryPage },
  { title: 'Graphs', icon: Workflow, content: GraphsPage },
  {
    title: 'Activity',
    icon: Activity,
    content: ActivityPage,
    badge: { noun: 'running job', tone: 'accent', amount: () => jobs.active.length },
  },
  {
    title: 'Sources',
    icon: Network,
    content: SourcesPage,
    badge: { noun: 'problem', tone: 'warning', amount: countTroubles },
  },
  { title: 'Settings', icon: Settings, content: SettingsPage },
];
