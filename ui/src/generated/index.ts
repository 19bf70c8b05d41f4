// Generated from the Rust types by `UPDATE_TYPES=1 cargo test --workspace typescript`. Do not edit.

export type Accounts = { google: GoogleAccount, perforce: PerforceAccount, };

export type Action = { "kind": "install" } & Install | { "kind": "keep" } & InstalledSdk | { "kind": "refuse" } & Problem;

export type Catalog = {
/**
 * By platform, then from the highest version down.
 */
packages: Array<Package>, manifests: Array<ManifestNode>, stale: Array<StaleSource>,
/**
 * Notes among them are for those who ask, as `turnkey check` does.
 */
diagnostics: Array<Diagnostic>, };

/**
 * Something wrong in one place, which does not stop the rest of the work.
 */
export type Diagnostic = { severity: Severity, code: string, message: string, hint: string | null, location: string | null, line: number | null, };

export type EngineInfo = { id: string | null, version: string, root: string, origin: EngineOrigin,
/**
 * It is the skeleton of a sample studio.
 */
sample: boolean, };

export type EngineList = { engines: Array<EngineInfo>,
/**
 * What was open when the app was last used.
 */
last: Target | null, };

export type EngineOrigin = "launcher" | "registered" | "folder";

export type Event = { "kind": "phase", phase: Phase, total: number | null, } | { "kind": "progress", done: number, } | { "kind": "output", line: string, } | { "kind": "waiting", reason: string, } | { "kind": "warning", diagnostic: Diagnostic, };

export type GoogleAccount = { state: GoogleState, email: string | null, storage: TokenStorage | null, appName: string | null, problem: Problem | null, };

export type GoogleState = "not-configured" | "signed-out" | "signed-in" | "service-account" | "failed";

export type Install = { package: Package, destination: string,
/**
 * Of what is fetched, where that is known.
 */
size: number | null,
/**
 * On the destination's disk.
 */
freeSpace: number | null,
/**
 * False where the SDK is in the library already and is only activated.
 */
fetches: boolean,
/**
 * The installer that the manifest names. A package may also bring one of its own.
 */
installer: string | null,
/**
 * The Perforce workspace that will be synced, where the AutoSDK tree is one.
 */
workspace: string | null,
/**
 * The variables that will point at it.
 */
activates: Array<string>,
/**
 * The destination exists and is not ours; applying needs consent.
 */
replacesForeignFolder: boolean, };

export type InstallRequest = {
/**
 * None for all that the project or this host needs and the manifests offer.
 */
platforms: Array<string>, packageType: PackageType | null,
/**
 * A version as the manifests write it, or `main` for the engine's own.
 */
version: string | null, preferFull: boolean,
/**
 * Installs again what is there already.
 */
force: boolean, noActivate: boolean,
/**
 * Moves what is installed to the preferred package, even if it is valid; with no platforms, installs nothing new.
 */
update: boolean, };

export type InstallResult = { platform: string, type: PackageType | null, version: string | null, outcome: Outcome, path: string | null, source: string | null, size: number | null, bytesDownloaded: number, log: string | null,
/**
 * For a failure; its code is `cancelled` if the user stopped it.
 */
error: Problem | null, };

export type InstalledSdk = { version: string, versionNumber: number | null, type: PackageType, path: string, };

/**
 * One line of the chain drawn as a tree, in reading order.
 */
export type ManifestNode = { location: string, depth: number, state: ManifestState,
/**
 * How many `FileSource`s it has for this host.
 */
entries: number,
/**
 * When its server last answered, if this is that answer.
 */
cachedAt: string | null, };

export type ManifestState = "read" | "missing" | "repeated" | "failed";

export type Outcome = "installed" | "up-to-date" | "planned" | "failed";

export type Package = { platforms: Array<string>, type: PackageType, version: string, versionNumber: number | null, name: string, project: string | null,
/**
 * `AllowedFlashDeviceTypes`, as written.
 */
deviceTypes: string,
/**
 * What would be fetched.
 */
source: string,
/**
 * What is tried, in order, if that fails.
 */
mirrors: Array<string>, manifest: string, size: number | null,
/**
 * When its server last answered, if this is that answer.
 */
cachedAt: string | null, valid: boolean, preferred: boolean, installed: boolean,
/**
 * Why it is preferred, or why it is not valid.
 */
reason: string | null, };

/**
 * A manifest entry's `Type`.
 */
export type PackageType = "AutoSdk" | "BuildOnly" | "Full" | "RunOnly" | "Flash" | "Misc" | "Build";

export type PerforceAccount = { state: PerforceState, server: string | null, user: string | null, workspace: string | null,
/**
 * For an untrusted server, its `found` is the fingerprint.
 */
problem: Problem | null, };

/**
 * Each is empty where the user has set nothing.
 */
export type PerforceSettings = { server: string, user: string, workspace: string, };

export type PerforceState = "not-asked" | "not-installed" | "untrusted" | "logged-out" | "logged-in" | "failed";

export type Phase = "download" | "verify" | "unpack" | "copy" | "installer" | "commit" | "activate" | "detect";

export type Plan = { steps: Array<Step>, };

export type PlatformReport = { platform: string, status: Status, required: Required | null, installed: InstalledSdk | null, problems: Array<Problem>, };

export type Preview = { id: number, plan: Plan, };

/**
 * A failure as a person or a script meets it. The code is stable; the words may change.
 */
export type Problem = { code: string, message: string, hint: string, found: string | null, needed: string | null, };

export type ProjectChoice = { project: string, engine: EngineInfo | null,
/**
 * Why its own engine was not found. A team's project often names a build that only some machines have.
 */
problem: Problem | null, };

export type Required = { main: string, min: string | null, max: string | null, mainNumber: number | null, minNumber: number | null, maxNumber: number | null,
/**
 * The range in words.
 */
range: string, minSoftware: string | null, maxSoftware: string | null,
/**
 * The version folder in the AutoSDK tree.
 */
autoSdk: string,
/**
 * The file that says so, or `built-in table`.
 */
source: string, };

export type Severity = "note" | "warning" | "error";

export type SourceSettings = { sources: Array<string>, perforce: PerforceSettings, };

/**
 * A server that was not asked or did not answer, so that its part of the catalog is from an earlier run.
 */
export type StaleSource = { server: string, cachedAt: string,
/**
 * `None` when offline.
 */
reason: string | null, };

export type Status = "valid" | "missing" | "too-old" | "too-new" | "broken" | "unsupported";

export type Step = { platform: string, action: Action, };

/**
 * The engine and project that a command is about. Each command names its own, so work that is under way is not
 * disturbed when the window moves on to another engine.
 */
export type Target = { engine: string, project: string | null, };

export type TokenStorage = "keychain" | "file";

export type Verification = { engine: EngineInfo | null, platforms: Array<PlatformReport>, diagnostics: Array<Diagnostic>, };
