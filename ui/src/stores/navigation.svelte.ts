export type PageTitle = 'Platforms' | 'Devices' | 'Sources' | 'Settings' | 'Activity';

/** The page that is open. */
export const navigation = $state<{ page: PageTitle }>({ page: 'Platforms' });
