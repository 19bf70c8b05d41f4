export type PageTitle = 'Platforms' | 'Devices' | 'Library' | 'Graphs' | 'Sources' | 'Settings' | 'Activity';

/** The page that is open. */
export const navigation = $state<{ page: PageTitle }>({ page: 'Platforms' });
