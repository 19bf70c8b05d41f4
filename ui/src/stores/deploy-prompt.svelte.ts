import type { Device } from '../generated';

/** A manifest's entry, the latest for each device, or a file or folder. */
export type BuildChoice =
  | { kind: 'entry'; name: string; version: string; project: string | null }
  | { kind: 'latest' }
  | { kind: 'path'; path: string };

export interface DeployQuestion {
  /** With none, every Android device that is connected, or that comes while the dialog is open. */
  devices?: Device[];
  initial?: BuildChoice;
}

/** The "Install build" dialog that is open. Any page, or a drop, can ask for one. */
class DeployPrompt {
  current = $state.raw<DeployQuestion | null>(null);
}

export const deployPrompt = new DeployPrompt();
