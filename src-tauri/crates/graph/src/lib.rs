//! BuildGraph: Unreal's build scripts, read and run without .NET.
//!
//! ```text
//! script + Setting -> Graph -> Plan -> outline, export, SDKs, or a run
//! ```
//!
//! Nothing here needs an engine until one of the engine's tasks runs.

mod command_line;
pub mod condition;
mod error;
mod export;
mod limits;
mod model;
mod outline;
mod pattern;
mod plan;
mod preprocess;
mod read;
mod run;
mod sdks;
mod setting;
mod tasks;
mod tokens;

pub use error::GraphError;
pub use model::{Graph, ScriptOption};
pub use outline::{AgentOutline, AggregateOutline, NodeOutline, Outline};
pub use plan::{Choice, Plan};
pub use read::is_script;
pub use run::{NodeOutcome, NodeResult, RunEvent, RunOptions};
pub use sdks::SdkNeed;
pub use setting::Setting;
