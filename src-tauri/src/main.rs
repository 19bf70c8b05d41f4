//! The desktop app: a window over `turnkey-core`. Each command converts its arguments and delegates.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod commands;
mod error;
mod target;
#[cfg(test)]
mod typescript;

use commands::{accounts, catalog, engines, installs, projects, sources, status};

fn main() -> tauri::Result<()> {
    tauri::Builder::default()
        .plugin(tauri_plugin_dialog::init())
        .manage(accounts::SignIn::default())
        .manage(catalog::LastCatalog::default())
        .manage(installs::Installs::default())
        .invoke_handler(tauri::generate_handler![
            engines::list_engines,
            engines::add_engine,
            engines::write_sample,
            engines::remember_target,
            projects::choose_project,
            status::verify,
            catalog::read_catalog,
            installs::plan_install,
            installs::run_install,
            installs::cancel_install,
            sources::read_source_settings,
            sources::save_perforce_settings,
            sources::add_source,
            sources::remove_source,
            sources::choose_manifest,
            accounts::read_accounts,
            accounts::sign_in_google,
            accounts::cancel_sign_in,
            accounts::sign_out_google,
            accounts::log_in_perforce,
            accounts::trust_perforce,
        ])
        .run(tauri::generate_context!())
}
