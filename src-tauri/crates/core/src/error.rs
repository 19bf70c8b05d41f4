use std::path::PathBuf;

use turnkey_host::{Cancelled, Explain, FileError, LocationError, Os, Problem, ProcessError, stored::StoredError};
use turnkey_packs::lifecycle::ErrorCode;
use turnkey_platforms::{EngineError, activation::ActivationError, installer::InstallerError, kits::KitError};
use turnkey_providers::ProviderError;
use turnkey_store::StoreError;

use crate::EngineInfo;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Stored(#[from] StoredError),
    #[error(transparent)]
    Location(#[from] LocationError),
    #[error(transparent)]
    Process(#[from] ProcessError),
    #[error(transparent)]
    Engine(#[from] EngineError),
    #[error(transparent)]
    Activation(#[from] ActivationError),
    #[error(transparent)]
    Kit(#[from] KitError),
    #[error(transparent)]
    Installer(#[from] InstallerError),
    #[error(transparent)]
    Graph(#[from] turnkey_graph::GraphError),
    #[error("the installer {name} failed: {message}")]
    RecipeFailed { name: String, message: String, found: Option<String> },
    #[error("a BuildGraph script cannot be run as an administrator")]
    ElevatedRecipe,
    #[error(transparent)]
    Variable(#[from] turnkey_manifest::VariableError),
    /// Another error, with its secrets taken out.
    #[error("{}", .0.message)]
    Masked(Box<Problem>),
    #[error(transparent)]
    Provider(#[from] ProviderError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("no Unreal Engine was found on this machine")]
    NoEngine,
    #[error("this machine has {} engines, and none was chosen", .0.len())]
    SeveralEngines(Vec<EngineInfo>),
    #[error("{platform} cannot be built on a {host} host")]
    UnsupportedHost { platform: String, host: Os },
    #[error("no manifest offers {wanted}")]
    NoPackage { wanted: String, offered: Vec<String>, needed: Option<String>, hint: Option<String> },
    #[error("{} exists, and Turnkey did not install it", .0.display())]
    ForeignFolder(PathBuf),
    #[error("{location} does not have the hash that {authority} gives for it")]
    HashMismatch { location: String, authority: String, found: String, expected: String },
    #[error("could not unpack {location}: {fault}")]
    Unpack { location: String, fault: StoreError },
    #[error("the cached copy of {0} is damaged; the source is not at fault")]
    CacheDamaged(String),
    #[error("{0} does not start with a SHA-256 hash")]
    BadHashFile(String),
    #[error("{0} has a Sha256 in its manifest, but is a folder")]
    HashOfFolder(String),
    #[error("the package has no installer at {0}")]
    NoInstaller(String),
    #[error("the AutoSDK package has no {0} at its top, so the engine would not use it")]
    NoSetupScript(&'static str),
    #[error(
        "the package is offered as {platform} {offered}, but that is not what the engine would find after installing it"
    )]
    NotDetected { platform: String, offered: String, found: String },
    #[error("`{0}` does not name a device as PLATFORM@ID")]
    BadDeviceAddress(String),
    #[error("{0} has no devices that this machine can reach")]
    NoKits(String),
    #[error("{0} is not connected")]
    DeviceNotFound(String),
    #[error("{device} is in use by {holder}")]
    DeviceBusy { device: String, holder: String },
    #[error("{0} is not as it was when the plan was made; nothing was written")]
    DeviceChanged(String),
    #[error("{action} {device} was not agreed to; nothing was written")]
    NotAgreed { action: &'static str, device: String, flag: &'static str },
    #[error("the device came back, but not with the version that was flashed")]
    WrongVersionAfterFlash { found: String, needed: String },
    #[error("no manifest offers a {wanted}")]
    NoBuild { wanted: String, offered: Vec<String> },
    #[error("several builds are on offer, and none was chosen")]
    WhichBuild(Vec<String>),
    #[error("several devices could take the build, and none was chosen")]
    WhichDevice(Vec<String>),
    #[error("no project was named")]
    NoProject,
    #[error("{}", if .0.is_empty() { "no manifest offers asset packs" } else { "several projects have asset packs" })]
    WhichProject(Vec<String>),
    #[error("no manifest offers asset packs for {build}")]
    NoAssetPacks { build: String, versions: Vec<String> },
    #[error("the request for `{name}` was refused with {code}")]
    PackRefused { name: String, code: ErrorCode, known: Vec<String> },
    #[error("downloading `{0}` on a metered network was not agreed to")]
    MeteredNetwork(String),
    #[error(transparent)]
    Pack(#[from] turnkey_packs::PackError),
    #[error("Android needs a JDK")]
    NoJava(Option<Box<Problem>>),
    #[error("the Android SDK's licence has not been agreed to")]
    LicenceNeeded { text: String },
    #[error("sdkmanager did not install {package}")]
    SdkManagerFailed { package: String, last_line: Option<String> },
    #[error("Turnkey has not installed {wanted}")]
    NotInstalled { wanted: String, installed: Vec<String> },
    #[error("the SDK at {} is damaged or gone", .0.display())]
    InstalledButDamaged(PathBuf),
    #[error("there is no lock file at {}", .0.display())]
    NoLockFile(PathBuf),
    #[error("{} pins nothing for {host} hosts", path.display())]
    NothingPinned { path: PathBuf, host: Os },
    #[error("{0} holds a secret, which must not go into a lock file")]
    SecretInSource(String),
    #[error("SDKs cannot be installed to {0}, which is not a folder of this machine")]
    NotLocal(String),
    #[error("{} is not empty, and is not a sample studio", .0.display())]
    FolderInUse(PathBuf),
    #[error("`{0}` cannot be set: a name has only letters, digits, `_`, `-` and `.`, and is not a built-in's")]
    BadVariableName(String),
}

impl Explain for Error {
    fn problem(&self) -> Problem {
        let problem = |code, hint: &str| Problem::new(code, self, hint);
        let tell_keeper = "nothing was kept; tell whoever keeps the studio's packages";
        let among = |problem: Problem, names: &[String]| Problem {
            found: (!names.is_empty()).then(|| names.join(", ")),
            ..problem
        };
        let offer_packs = "a manifest offers a pack as a Misc entry with its Project, Name and Version";
        match self {
            Self::File(error) => error.problem(),
            Self::Stored(error) => error.problem(),
            Self::Location(error) => error.problem(),
            Self::Process(error) => error.problem(),
            Self::Engine(error) => error.problem(),
            Self::Activation(error) => error.problem(),
            Self::Kit(error) => error.problem(),
            Self::Graph(error) => error.problem(),
            Self::RecipeFailed { found, .. } => {
                Problem { found: found.clone(), ..problem("installer-failed", tell_keeper) }
            }
            Self::ElevatedRecipe => problem("installer-failed", "remove Elevate from the entry's <Installer>"),
            Self::Variable(error) => error.problem(),
            Self::Masked(problem) => (**problem).clone(),
            Self::Installer(error) => error.problem(),
            Self::Provider(error) => error.problem(),
            Self::Store(error) => error.problem(),
            Self::Cancelled(error) => error.problem(),
            Self::NoEngine => {
                problem("no-engine", "name one with `--engine PATH`, or try the sample studio with `turnkey demo DIR`")
            }
            Self::SeveralEngines(engines) => {
                let choices: Vec<_> = engines.iter().map(EngineInfo::label).collect();
                problem("several-engines", "choose one with `--engine`, or give `--project`").found(choices.join("; "))
            }
            Self::UnsupportedHost { .. } => {
                problem("unsupported-host", "install it on a machine that can build for it")
            }
            Self::NoPackage { offered, needed, hint, .. } => {
                let general =
                    "`turnkey list` shows what is on offer, and `turnkey check` what is wrong with the manifests";
                let found = (!offered.is_empty()).then(|| offered.join(", "));
                Problem { found, needed: needed.clone(), ..problem("no-package", hint.as_deref().unwrap_or(general)) }
            }
            Self::ForeignFolder(_) => {
                problem("foreign-folder", "move it away, or pass `--yes` to replace it and all that it holds")
            }
            Self::HashMismatch { found, expected, authority, .. } if authority == "turnkey.lock" => problem(
                "hash-mismatch",
                "the source has changed since it was pinned; if that is meant, run `turnkey lock` again",
            )
            .found(found)
            .needed(expected),
            Self::HashMismatch { found, expected, .. } => {
                problem("hash-mismatch", "the source or its hash is wrong; tell whoever keeps the studio's packages")
                    .found(found)
                    .needed(expected)
            }
            Self::Unpack { fault, .. } => Problem { message: self.to_string(), ..fault.problem() },
            Self::CacheDamaged(_) => problem("cache-damaged", "it was removed; run again online to download it anew"),
            Self::BadHashFile(_) => problem("bad-hash", "write it again with `sha256sum FILE > FILE.sha256`"),
            Self::HashOfFolder(_) => problem("bad-hash", "remove the Sha256, or offer the folder as an archive"),
            Self::NoInstaller(_) => {
                problem("installer-not-found", "correct the entry's <Installer>, a path inside the package")
            }
            Self::NoSetupScript(_) => problem("no-setup-script", tell_keeper),
            Self::NotDetected { offered, found, .. } => {
                problem("not-detected", tell_keeper).found(found).needed(offered)
            }
            Self::BadDeviceAddress(_) => problem("bad-device", "`turnkey devices` lists the devices by these names"),
            Self::NoKits(_) => {
                problem("no-device-support", "a platform definition file with a [devices] section adds them")
            }
            Self::DeviceNotFound(_) => {
                problem("device-not-found", "check its cable and power; `turnkey devices` lists what is connected")
            }
            Self::DeviceBusy { .. } => problem("device-busy", "wait until that has finished"),
            Self::DeviceChanged(_) => problem("device-changed", "start the flash again, to see a new plan"),
            Self::NotAgreed { flag, .. } => problem("consent-needed", &format!("pass `{flag}` to agree")),
            Self::WrongVersionAfterFlash { found, needed } => problem(
                "wrong-version-after-flash",
                "it may have fallen back to its old system, or the entry's <Version> may be wrong",
            )
            .found(found)
            .needed(needed),
            Self::NoBuild { offered, .. } => {
                among(problem("no-package", "name a file, or one that `turnkey list --type Build` shows"), offered)
            }
            Self::WhichBuild(builds) => among(problem("several-builds", "name one, or give `--project`"), builds),
            Self::WhichDevice(devices) => among(problem("several-devices", "name the ones that are meant"), devices),
            Self::NoProject => problem("project-not-found", "name an .apks file or a project, or pass `--project`"),
            Self::WhichProject(projects) if projects.is_empty() => problem("no-packs", offer_packs),
            Self::WhichProject(projects) => among(problem("several-projects", "choose one with `--project`"), projects),
            Self::NoAssetPacks { versions, .. } => among(problem("no-packs", offer_packs), versions),
            Self::PackRefused { code: ErrorCode::InitializationFailed, .. } => {
                problem("pack-refused", "a file is in the way of the folder `packs` among Turnkey's data; move it away")
            }
            Self::PackRefused { known, .. } => among(problem("pack-refused", "name one of this build's packs"), known),
            Self::MeteredNetwork(_) => problem("consent-needed", "pass `--yes` to agree"),
            Self::Pack(error) => error.problem(),
            Self::NoJava(why) => {
                why.as_deref().cloned().unwrap_or_else(|| problem("jdk-missing", "set JAVA_HOME to one"))
            }
            Self::LicenceNeeded { .. } => problem("licence-needed", "read it, then pass `--yes` to agree"),
            Self::SdkManagerFailed { last_line, .. } => Problem {
                found: last_line.clone(),
                ..problem(
                    "sdkmanager-failed",
                    "its whole output is in the log; install again to get only what is still missing",
                )
            },
            Self::NotInstalled { installed, .. } => Problem {
                found: (!installed.is_empty()).then(|| installed.join(", ")),
                ..problem("not-installed", "`turnkey installed` lists the library")
            },
            Self::InstalledButDamaged(_) => problem("sdk-damaged", "`turnkey repair` restores it"),
            Self::NoLockFile(_) => problem(
                "no-lock-file",
                "`turnkey lock` writes one; a project's is beside the project, so pass `--project`",
            ),
            Self::NothingPinned { .. } => {
                problem("nothing-pinned", "run `turnkey lock` on such a host, and submit the file")
            }
            Self::SecretInSource(_) => {
                problem("secret-in-source", "put the secret in a variable whose name has Token, Secret or Password")
            }
            Self::NotLocal(_) => problem("bad-location", "set User_QuickSwitchSdkLocation to a folder on a disk"),
            Self::FolderInUse(_) => problem("folder-in-use", "name a new or empty folder"),
            Self::BadVariableName(_) => problem("bad-variable-name", "`turnkey settings` lists the variables"),
        }
    }
}

impl Error {
    pub fn is_cancelled(&self) -> bool {
        self.problem().code == Cancelled.problem().code
    }
}
