//! The system's file dialogs. Each blocks, and gives `None` if the user backs out.

use std::path::PathBuf;

use tauri::Window;
use tauri_plugin_dialog::DialogExt;

/// With no `kind`, which is a name and its endings, any file can be chosen.
pub fn pick_file(window: &Window, title: &str, kind: Option<(&str, &[&str])>) -> Option<PathBuf> {
    let mut dialog = window.dialog().file().set_parent(window).set_title(title);
    if let Some((name, endings)) = kind {
        dialog = dialog.add_filter(name, endings);
    }
    dialog.blocking_pick_file()?.into_path().ok()
}

pub fn pick_folder(window: &Window, title: &str) -> Option<PathBuf> {
    window.dialog().file().set_parent(window).set_title(title).blocking_pick_folder()?.into_path().ok()
}
