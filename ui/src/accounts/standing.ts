import type { Accounts, GoogleState, PerforceState } from '../generated';

export interface Standing {
  word: string;
  tone: 'neutral' | 'good' | 'warning';
}

export const GOOGLE_STANDINGS: Record<GoogleState, Standing> = {
  'not-configured': { word: 'Not set up', tone: 'neutral' },
  'signed-out': { word: 'Signed out', tone: 'neutral' },
  'signed-in': { word: 'Signed in', tone: 'good' },
  'service-account': { word: 'Service account', tone: 'good' },
  failed: { word: 'Not working', tone: 'warning' },
};

export const PERFORCE_STANDINGS: Record<PerforceState, Standing> = {
  'not-asked': { word: 'Not in use', tone: 'neutral' },
  'not-installed': { word: 'No p4', tone: 'warning' },
  untrusted: { word: 'Not trusted', tone: 'warning' },
  'logged-out': { word: 'Logged out', tone: 'neutral' },
  'logged-in': { word: 'Logged in', tone: 'good' },
  failed: { word: 'Not working', tone: 'warning' },
};

/** Who the sources are being read as. */
export function signedIn(accounts: Accounts | null): { service: string; name: string }[] {
  if (!accounts) return [];
  const { google, perforce } = accounts;
  return [
    { service: 'Google Drive', name: google.email, standing: GOOGLE_STANDINGS[google.state] },
    { service: 'Perforce', name: perforce.user, standing: PERFORCE_STANDINGS[perforce.state] },
  ]
    .filter((it) => it.standing.tone === 'good')
    .map(({ service, name }) => ({ service, name: name ?? service }));
}
