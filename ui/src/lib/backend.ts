// The only way to the Rust side. Every function rejects with something that `toProblem` understands.
import { Channel, invoke } from '@tauri-apps/api/core';
import type {
  Accounts,
  Catalog,
  EngineInfo,
  EngineList,
  Event,
  InstallRequest,
  InstallResult,
  PerforceSettings,
  Preview,
  ProjectChoice,
  SourceSettings,
  Target,
  Verification,
} from '../generated';

export const listEngines = () => invoke<EngineList>('list_engines');

/** Asks for a folder; null if the user backs out. */
export const addEngine = () => invoke<EngineInfo | null>('add_engine');

/** Asks for a `.uproject`; null if the user backs out. */
export const chooseProject = () => invoke<ProjectChoice | null>('choose_project');

export const writeSample = () => invoke<EngineInfo>('write_sample');

export const rememberTarget = (target: Target | null) => invoke<null>('remember_target', { target });

/** With no platforms named: the project's, else all that this host builds for. */
export const verify = (target: Target, platforms: string[]) => invoke<Verification>('verify', { target, platforms });

export const readCatalog = (target: Target, onPartial: (partial: Catalog) => void) =>
  invoke<Catalog>('read_catalog', { target, onPartial: new Channel(onPartial) });

/** Changes nothing. The plan waits under its id until it is run or cancelled. */
export const planInstall = (target: Target, request: Partial<InstallRequest>) =>
  invoke<Preview>('plan_install', { target, request });

export const runInstall = (id: number, replaceForeignFolder: boolean, onEvent: (event: Event) => void) =>
  invoke<InstallResult[]>('run_install', { id, replaceForeignFolder, onEvent: new Channel(onEvent) });

export const cancelInstall = (id: number) => invoke<null>('cancel_install', { id });

export const readSourceSettings = (target: Target) => invoke<SourceSettings>('read_source_settings', { target });

export const addSource = (target: Target, location: string) => invoke<null>('add_source', { target, location });

export const removeSource = (target: Target, location: string) => invoke<null>('remove_source', { target, location });

/** Asks for a manifest file; null if the user backs out. */
export const chooseManifest = () => invoke<string | null>('choose_manifest');

export const savePerforceSettings = (target: Target, settings: PerforceSettings) =>
  invoke<null>('save_perforce_settings', { target, settings });

/** May have to wait for the Perforce server. */
export const readAccounts = (target: Target) => invoke<Accounts>('read_accounts', { target });

/** Opens the browser, and settles when the sign-in there has ended. */
export const signInGoogle = (target: Target, onAddress: (address: string) => void) =>
  invoke<null>('sign_in_google', { target, onAddress: new Channel(onAddress) });

export const cancelSignIn = () => invoke<null>('cancel_sign_in');

export const signOutGoogle = (target: Target) => invoke<null>('sign_out_google', { target });

export const logInPerforce = (target: Target, password: string) =>
  invoke<null>('log_in_perforce', { target, password });

export const trustPerforce = (target: Target, fingerprint: string) =>
  invoke<null>('trust_perforce', { target, fingerprint });
