use std::path::PathBuf;

use serde::Serialize;
use tauri::Window;
use tauri_plugin_dialog::DialogExt;
use ts_rs::TS;
use turnkey_core::{EngineInfo, Selection};
use turnkey_host::{Explain, Problem};

use super::blocking;
use crate::{error::Error, target};

#[derive(Serialize, TS)]
pub struct ProjectChoice {
    project: PathBuf,
    engine: Option<EngineInfo>,
    /// Why its own engine was not found. A team's project often names a build that only some machines have.
    problem: Option<Problem>,
}

/// Asks for a project and finds its engine. `None` if the user backs out.
#[tauri::command]
pub async fn choose_project(window: Window) -> Result<Option<ProjectChoice>, Error> {
    blocking(move || {
        let dialog = window.dialog().file().set_parent(&window).set_title("Open a project");
        let chosen = dialog.add_filter("Unreal project", &["uproject"]).blocking_pick_file();
        let Some(project) = chosen.and_then(|path| path.into_path().ok()) else { return Ok(None) };
        match target::open(&Selection { project: Some(project.clone()), ..Selection::default() }) {
            Ok(session) => Ok(Some(ProjectChoice { project, engine: session.engine(), problem: None })),
            Err(error) if error.problem().code == "engine-not-found" => {
                Ok(Some(ProjectChoice { project, engine: None, problem: Some(error.problem()) }))
            }
            Err(error) => Err(error.into()),
        }
    })
    .await
}
