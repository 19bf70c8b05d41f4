// The only way to the Rust side. Every function rejects with something that `toProblem` understands.
import { Channel, invoke } from '@tauri-apps/api/core';
import type {
  Catalog,
  EngineInfo,
  EngineList,
  Event,
  InstallRequest,
  InstallResult,
  Preview,
  ProjectChoice,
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
