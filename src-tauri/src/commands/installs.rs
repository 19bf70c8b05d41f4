//! An install is planned, then run or cancelled. The plan stays here, so what runs is what the window was shown.

use std::{
    collections::HashMap,
    sync::{
        Mutex,
        atomic::{AtomicU32, Ordering::Relaxed},
    },
};

use serde::Serialize;
use tauri::{AppHandle, Manager, State, ipc::Channel};
use ts_rs::TS;
use turnkey_core::{Consent, InstallRequest, InstallResult, Plan, Session};
use turnkey_host::{Control, Event, Job};

use super::{blocking, catalog::LastCatalog, lock};
use crate::{error::Error, target::Target};

#[derive(Default)]
pub struct Installs {
    next_id: AtomicU32,
    by_id: Mutex<HashMap<u32, Entry>>,
}

struct Entry {
    control: Control,
    /// Taken when it starts to run.
    work: Option<(Session, Plan)>,
}

#[derive(Serialize, TS)]
pub struct Preview {
    id: u32,
    plan: Plan,
}

#[tauri::command]
pub async fn plan_install(app: AppHandle, target: Target, request: InstallRequest) -> Result<Preview, Error> {
    blocking(move || {
        let session = target.open()?;
        let shown = app.state::<LastCatalog>().of(&target);
        let catalog = shown.unwrap_or_else(|| session.catalog(&request.platforms).into());
        let plan = session.plan(&catalog, &request);

        let installs = app.state::<Installs>();
        let id = installs.next_id.fetch_add(1, Relaxed);
        lock(&installs.by_id).insert(id, Entry { control: Control::default(), work: Some((session, plan.clone())) });
        Ok(Preview { id, plan })
    })
    .await
}

#[tauri::command]
pub async fn run_install(
    installs: State<'_, Installs>,
    id: u32,
    replace_foreign_folder: bool,
    on_event: Channel<Event>,
) -> Result<Vec<InstallResult>, Error> {
    let taken = lock(&installs.by_id).get_mut(&id).and_then(|entry| Some((entry.control.clone(), entry.work.take()?)));
    let (control, (session, plan)) = taken.ok_or(Error::UnknownInstall)?;
    // Sending fails only once the window is gone.
    let job = Job::new(control, move |event| drop(on_event.send(event)));
    let consent = Consent { replace_foreign_folder };
    let results =
        blocking(move || Ok(plan.steps.iter().map(|step| session.apply(step, consent, &job)).collect())).await;
    lock(&installs.by_id).remove(&id);
    results
}

/// Stops an install that is running, or discards one that is only planned.
#[tauri::command]
pub fn cancel_install(installs: State<'_, Installs>, id: u32) {
    if let Some(entry) = lock(&installs.by_id).remove(&id) {
        entry.control.cancel();
    }
}
