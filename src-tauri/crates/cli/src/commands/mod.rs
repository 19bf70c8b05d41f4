mod accounts;
mod catalog;
mod demo;
pub mod deploy;
mod devices;
mod diagnostics;
mod doctor;
mod environment;
pub mod flash;
pub mod install;
mod library;
mod lock;
mod packs;
mod reference;
mod settings;
pub mod status;

use turnkey_core::{Error, InstallRequest};

use crate::{
    args::{Command, Logout},
    context::Context,
    output::Report,
};

pub fn run(command: Command, context: &Context) -> Result<Report, Error> {
    match command {
        Command::Engines => Ok(status::engines(context)),
        Command::Platforms => status::platforms(context),
        Command::Verify { platforms } => status::verify(context, &platforms),
        Command::List { platforms, package_type } => catalog::list(context, &platforms, package_type),
        Command::Doctor { platforms } => doctor::run(context, &platforms),
        Command::Completions { shell } => Ok(reference::completions(shell)),
        Command::Reference => Ok(reference::markdown()),
        Command::Installed => library::installed(context),
        Command::Use(name) => library::switch(context, &name),
        Command::Uninstall(name) => library::uninstall(context, &name),
        Command::Repair { platform, version, check } => {
            library::repair(context, platform.as_deref(), version.as_deref(), check)
        }
        Command::Clean { cache, dry_run } => library::clean(context, cache, dry_run),
        Command::Lock { platforms, package_type, version, prefer_full } => {
            lock::lock(context, &InstallRequest { platforms, package_type, version, prefer_full, ..Default::default() })
        }
        Command::Sync { dry_run, no_activate } => lock::sync(context, dry_run, no_activate),
        Command::Check => catalog::check(context),
        Command::Install(args) => {
            let (platforms, package_type, version, force) =
                (args.platforms, args.package_type, args.version, args.force);
            install::run(
                context,
                InstallRequest { platforms, package_type, version, force, tools: args.tools, ..Default::default() },
                &args.options,
            )
        }
        Command::Update { platforms, options } => {
            install::run(context, InstallRequest { platforms, update: true, ..Default::default() }, &options)
        }
        Command::Env { shell } => environment::env(context, shell),
        Command::Exec { command } => environment::exec(context, &command),
        Command::Settings { action } => settings::run(context, action),
        Command::Devices { names } => devices::list(context, &names),
        Command::Device { action, device } => devices::control(context, action, &device),
        Command::Flash(args) => flash::run(context, args),
        Command::Deploy(args) => deploy::run(context, args),
        Command::Packs { action } => packs::run(context, action),
        Command::Graph { flags } => Ok(crate::graph::run(context, &flags)),
        Command::Login { service } => accounts::login(context, service),
        Command::Logout { service: Logout::Google } => accounts::logout_google(context),
        Command::Accounts => accounts::show(context),
        Command::Sources { action } => settings::sources(context, action),
        Command::Diagnostics => diagnostics::run(context),
        Command::Demo { dir } => demo::run(context, &dir),
    }
}
