//! Long work on the library that is not an install.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use tauri::{State, ipc::Channel};
use ts_rs::TS;
use turnkey_core::{InstallRequest, LockOutcome, Removal, RepairResult, Session};
use turnkey_host::{Event, Job};

use super::{
    blocking,
    jobs::{Jobs, Work},
    library::sdk_at,
};
use crate::{error::Error, target::Target};

#[derive(Deserialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Chore {
    Check {
        sdk: PathBuf,
    },
    Repair {
        sdk: PathBuf,
    },
    Uninstall {
        sdk: PathBuf,
    },
    /// The cache, and those of these SDKs that are still unused.
    Clean {
        sdks: Vec<PathBuf>,
    },
    Lock,
}

#[derive(Serialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum ChoreResult {
    Inspected(Box<RepairResult>),
    Removed(Removal),
    Cleaned { freed: u64 },
    Locked(LockOutcome),
}

/// Gives the id by which it is run, paused and cancelled.
#[tauri::command]
pub fn plan_chore(jobs: State<'_, Jobs>, target: Target, chore: Chore) -> u32 {
    jobs.keep(Work::Chore(target, chore))
}

#[tauri::command]
pub async fn run_chore(jobs: State<'_, Jobs>, id: u32, on_event: Channel<Event>) -> Result<ChoreResult, Error> {
    let (Work::Chore(target, chore), running) = jobs.start(id)? else { return Err(Error::UnknownJob) };
    // Sending fails only once the window is gone.
    let job = Job::new(running.controls[0].clone(), move |event| drop(on_event.send(event)));
    blocking(move || chore.run(&target.open()?.controlled_by(job.control.clone()), &job)).await
}

impl Chore {
    fn run(&self, session: &Session, job: &Job) -> Result<ChoreResult, Error> {
        Ok(match self {
            Self::Check { sdk } | Self::Repair { sdk } => {
                let check_only = matches!(self, Self::Check { .. });
                ChoreResult::Inspected(session.repair(&sdk_at(session, sdk)?, check_only, job).into())
            }
            Self::Uninstall { sdk } => ChoreResult::Removed(session.uninstall(&sdk_at(session, sdk)?, job)?),
            Self::Clean { sdks } => {
                let mut plan = session.plan_clean(false);
                plan.sdks.retain(|sdk| sdks.contains(&sdk.path));
                ChoreResult::Cleaned { freed: session.clean(&plan, job)? }
            }
            Self::Lock => ChoreResult::Locked(session.lock(&InstallRequest::default(), job)?),
        })
    }
}
