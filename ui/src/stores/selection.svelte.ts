import type { EngineInfo, Problem, ProjectChoice } from '../generated';
import * as backend from '../lib/backend';
import { distinct } from '../lib/lists';
import { toProblem } from '../lib/problems';
import { Workspace } from './workspace.svelte';

/** The engine and project that every page is about. */
class Selection {
  engines = $state.raw<EngineInfo[]>([]);
  engine = $state.raw<EngineInfo | null>(null);
  workspace = $state.raw<Workspace | null>(null);
  loaded = $state(false);
  busy = $state(false);
  /** The last change of selection that failed, and how to attempt it again. */
  failure = $state.raw<{ problem: Problem; retry: () => void } | null>(null);

  /** Settles when the open workspace has been read for the first time. */
  firstReading = Promise.resolve();

  get project(): string | null {
    return this.workspace?.target.project ?? null;
  }

  load = () =>
    this.#attempt(async () => {
      try {
        const { engines, last } = await backend.listEngines();
        this.engines = engines;
        const remembered = engines.find((it) => it.root === last.engine);
        this.#open(remembered ?? this.#firstRealEngine(), remembered ? last.project : null);
      } finally {
        if (!this.workspace) this.#open(null, null);
        this.loaded = true;
      }
    });

  selectEngine = (engine: EngineInfo) => this.#attempt(() => this.#select(engine, this.project));

  addEngine = () =>
    this.#attempt(async () => {
      const engine = await backend.addEngine();
      if (engine) await this.#select(engine, this.project);
    });

  chooseProject = () =>
    this.#attempt(async () => {
      const choice = await backend.chooseProject();
      if (choice) await this.#take(choice);
    });

  openPath = (path: string) => this.#attempt(async () => this.#take(await backend.openPath(path)));

  closeProject = () => this.#attempt(() => this.#select(this.engine, null));

  trySample = () => this.#attempt(async () => this.#select(await backend.writeSample(), null));

  leaveSample = () =>
    this.#attempt(() => {
      this.engines = this.engines.filter((it) => !it.sample);
      return this.#select(this.#firstRealEngine(), null);
    });

  #firstRealEngine(): EngineInfo | null {
    return this.engines.find((it) => !it.sample) ?? null;
  }

  async #take({ engine, project, problem }: ProjectChoice) {
    await this.#select(engine ?? this.engine, project);
    if (problem) throw problem;
  }

  async #select(engine: EngineInfo | null, project: string | null) {
    await backend.rememberTarget(this.#open(engine, project).target);
  }

  #open(engine: EngineInfo | null, project: string | null): Workspace {
    if (engine) this.engines = distinct([...this.engines, engine], (it) => it.root);
    this.engine = engine;
    this.workspace = new Workspace({ engine: engine?.root ?? null, project: engine && project });
    this.firstReading = this.workspace.refresh();
    return this.workspace;
  }

  async #attempt(change: () => Promise<void>) {
    this.failure = null;
    this.busy = true;
    try {
      await change();
    } catch (error) {
      this.failure = { problem: toProblem(error), retry: () => void this.#attempt(change) };
    } finally {
      this.busy = false;
    }
  }
}

export const selection = new Selection();
