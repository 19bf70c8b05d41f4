//! The one API behind the command line and the app. Data takes one road:
//!
//! ```text
//! engine + manifests -> catalog -> plan -> fetch -> verify -> unpack -> commit -> activate -> detect again
//! ```
//!
//! Open a [`Session`] for an engine, then ask it. Calls block, never print, and report through a `Job`.

mod accounts;
mod asset_packs;
mod catalog;
mod deploy;
mod devices;
mod doctor;
mod engines;
mod environment;
mod errands;
mod error;
mod fetch;
mod flash;
mod graphs;
mod install;
mod library;
mod lockfile;
mod log;
mod plan;
mod public;
pub mod sample;
mod sdk_facts;
mod session;
mod settings;
mod status;
mod support;
mod variables;

pub use accounts::Accounts;
pub use asset_packs::{PackBuild, PackChoice, PackState};
pub use catalog::{Catalog, ManifestNode, ManifestState, Package, StaleSource};
pub use deploy::{DeployAction, DeployPlan, DeployRequest, DeployStep};
pub use devices::{DeviceList, DeviceReport, SoftwareStatus};
pub use doctor::{Checkup, Finding, SourceCheck};
pub use engines::{EngineInfo, engines};
pub use error::Error;
pub use flash::{Flash, FlashAction, FlashConsent, FlashPlan, FlashRequest, FlashResult, FlashStep};
pub use graphs::{GraphRequest, GraphRun, GraphSdk};
pub use install::{Consent, InstallResult, Outcome};
pub use library::{CacheUse, CleanPlan, Condition, Dependant, LibrarySdk, LibraryView, Removal, RepairResult};
pub use lockfile::{LockOutcome, Pinned, PinnedInstaller};
pub use plan::{Action, Install, InstallRequest, Plan, Step};
pub use public::{AndroidSetUp, Part};
pub use sdk_facts::SdkFacts;
pub use session::{Outlook, Selection, Session};
pub use settings::Settings;
pub use status::{InstalledSdk, PlatformInfo, PlatformReport, Required, Status, Verification};
pub use support::Locations;
pub use turnkey_graph as graph;
pub use turnkey_host::PackageType;
pub use turnkey_packs as packs;
pub use turnkey_platforms::kits::{Device, DeviceAction, DeviceState};
pub use turnkey_providers::{
    drive::{GoogleAccount, GoogleState, TokenStorage},
    perforce::{PerforceAccount, PerforceState},
};
pub use turnkey_store::inspection::{Difference, Fault as FileFault};
pub use variables::{Variable, VariableOrigin};
