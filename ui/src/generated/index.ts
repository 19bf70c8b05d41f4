// Generated from the Rust types by `UPDATE_TYPES=1 cargo test --workspace typescript`. Do not edit.

export type Accounts = { google: GoogleAccount, perforce: PerforceAccount, };

export type Action = { "kind": "install" } & Install | { "kind": "set-up-android" } & AndroidSetUp | { "kind": "keep" } & InstalledSdk | { "kind": "refuse" } & Problem;

export type AndroidSetUp = {
/**
 * The engine's NDK version; `None` where the NDK that is there stays.
 */
version: string | null, sdkFolder: string,
/**
 * Google's command-line tools, unless they are there already.
 */
tools: Package | null,
/**
 * What sdkmanager will install.
 */
packages: Array<string>, java: string,
/**
 * The variables that will be set, and their values.
 */
activates: Array<[string, string]>, };

export type Catalog = {
/**
 * By platform, then from the highest version down.
 */
packages: Array<Package>, manifests: Array<ManifestNode>, stale: Array<StaleSource>,
/**
 * The platforms that have no valid package, and that an install sets up from public addresses instead.
 */
publicPlatforms: Array<string>,
/**
 * Notes among them are for those who ask, as `turnkey check` does.
 */
diagnostics: Array<Diagnostic>, };

export type DesktopNews = { "kind": "close-refused" } | { "kind": "dragging", over: boolean, } | { "kind": "open", path: string, };

export type Device = { platform: string, id: string, name: string, type: string, softwareVersion: string | null,
/**
 * Android's `ro.build.id`.
 */
buildId: string | null,
/**
 * The hardware's own serial number, which is the same on every kind of connection.
 */
serial: string | null, state: DeviceState,
/**
 * What its state means, and the cure.
 */
problem: Problem | null,
/**
 * It is being flashed, so it was not asked anything.
 */
busy: boolean, simulated: boolean, actions: Array<DeviceAction>, };

export type DeviceAction = "reboot" | "power-on" | "power-off" | "connect" | "disconnect";

export type DeviceList = { devices: Array<DeviceReport>,
/**
 * A tool that is missing is only a note, unless its platform was asked for.
 */
diagnostics: Array<Diagnostic>, };

export type DeviceReport = { status: SoftwareStatus, minSoftware: string | null, maxSoftware: string | null,
/**
 * The Flash version that it should be moved to.
 */
update: string | null,
/**
 * Every Flash version that allows its type, highest first.
 */
versions: Array<string>, platform: string, id: string, name: string, type: string, softwareVersion: string | null,
/**
 * Android's `ro.build.id`.
 */
buildId: string | null,
/**
 * The hardware's own serial number, which is the same on every kind of connection.
 */
serial: string | null, state: DeviceState,
/**
 * What its state means, and the cure.
 */
problem: Problem | null,
/**
 * It is being flashed, so it was not asked anything.
 */
busy: boolean, simulated: boolean, actions: Array<DeviceAction>, };

export type DeviceState = "ready" | "bootloader" | "recovery" | "unauthorized" | "offline" | "no-permission";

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
last: Target, };

export type EngineOrigin = "launcher" | "registered" | "folder";

export type Event = { "kind": "phase", phase: Phase, total: number | null, } | { "kind": "progress", done: number, } | { "kind": "step", label: string, percent: number, } | { "kind": "output", line: string, } | { "kind": "waiting", reason: string, } | { "kind": "warning", diagnostic: Diagnostic, };

export type Flash = { device: Device, package: Package, wipe: boolean,
/**
 * The package is older than what the device runs.
 */
downgrade: boolean, };

export type FlashAction = { "kind": "flash" } & Flash | { "kind": "keep" } & Device | { "kind": "refuse" } & Problem;

/**
 * What the user has agreed to, for the devices that the plan names.
 */
export type FlashConsent = { flash: boolean, wipe: boolean, downgrade: boolean, };

/**
 * News of one device, by its place in the plan.
 */
export type FlashNews = { "kind": "event", part: number, event: Event, } | { "kind": "ended", part: number, result: FlashResult, };

export type FlashPlan = { steps: Array<FlashStep>, };

export type FlashPreview = { id: number, plan: FlashPlan, };

export type FlashRequest = {
/**
 * Each as `PLATFORM@ID`; none for every connected kit.
 */
devices: Array<string>, version: string | null, wipe: boolean,
/**
 * Flashes a kit that runs the version already.
 */
force: boolean, };

export type FlashResult = {
/**
 * Its id.
 */
device: string, platform: string, type: PackageType | null, version: string | null, outcome: Outcome, path: string | null, source: string | null, size: number | null, bytesDownloaded: number, log: string | null,
/**
 * The steps of a set-up that has several.
 */
parts: Array<Part>,
/**
 * The text to agree to, where the failure is `licence-needed`.
 */
licence: string | null,
/**
 * For a failure; its code is `cancelled` if the user stopped it.
 */
error: Problem | null, };

export type FlashStep = {
/**
 * `PLATFORM@ID`.
 */
address: string, action: FlashAction, };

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
update: boolean,
/**
 * Takes the highest package where none is valid.
 */
allowInvalid: boolean,
/**
 * For Android: everything but the NDK, which is the SDK's packages, its licence and its variables.
 */
tools: boolean, };

export type InstallResult = { platform: string, type: PackageType | null, version: string | null, outcome: Outcome, path: string | null, source: string | null, size: number | null, bytesDownloaded: number, log: string | null,
/**
 * The steps of a set-up that has several.
 */
parts: Array<Part>,
/**
 * The text to agree to, where the failure is `licence-needed`.
 */
licence: string | null,
/**
 * For a failure; its code is `cancelled` if the user stopped it.
 */
error: Problem | null, };

export type InstalledSdk = { version: string, versionNumber: number | null, type: PackageType, path: string, };

export type Locations = {
/**
 * Where side-by-side SDKs go unless `User_QuickSwitchSdkLocation` says otherwise.
 */
sdks: string, cache: string, logs: string, settings: string, };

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
cachedAt: string | null,
/**
 * Why it could not be fetched.
 */
reason: string | null, };

export type ManifestState = "read" | "missing" | "repeated" | "failed";

export type Outcome = "installed" | "flashed" | "up-to-date" | "planned" | "failed";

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

/**
 * How one step of a set-up ended.
 */
export type Part = { name: string, outcome: Outcome, error: Problem | null, };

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

/**
 * The steps of a plan that share one package, and so run as one job.
 */
export type Preview = { id: number, plan: Plan, };

/**
 * A failure as a person or a script meets it. The code is stable; the words may change.
 */
export type Problem = { code: string, message: string, hint: string, found: string | null, needed: string | null, };

export type ProjectChoice = { project: string | null, engine: EngineInfo | null,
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

export type SettingsView = { variables: Array<Variable>, locations: Locations, };

export type Severity = "note" | "warning" | "error";

export type SoftwareStatus = "valid" | "too-old" | "too-new" | "unknown";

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
export type Target = {
/**
 * With none, only the user's own sources are read.
 */
engine: string | null, project: string | null, };

export type Theme = "system" | "light" | "dark";

export type TokenStorage = "keychain" | "file";

export type Variable = { name: string,
/**
 * Masked if it is a secret.
 */
value: string, secret: boolean, origin: VariableOrigin,
/**
 * The file that sets it.
 */
location: string | null, };

/**
 * From the weakest to the strongest.
 */
export type VariableOrigin = "environment" | "manifest" | "epic-settings" | "user" | "built-in";

export type Verification = { engine: EngineInfo | null, platforms: Array<PlatformReport>, diagnostics: Array<Diagnostic>, };
