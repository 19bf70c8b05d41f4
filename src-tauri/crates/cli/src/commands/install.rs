//! `install` and `update`.

use turnkey_core::{Consent, Error, Install, InstallRequest, InstallResult, Outcome, Session, Step};
use turnkey_host::{Problem, text::byte_size};

use crate::{
    args::InstallOptions,
    context::Context,
    output::{Report, printable},
    progress::Progress,
    table::or_dash,
};

pub fn run(context: &Context, request: InstallRequest, options: &InstallOptions) -> Result<Report, Error> {
    let request = InstallRequest { prefer_full: options.prefer_full, no_activate: options.no_activate, ..request };
    let (session, output) = (context.session()?, context.output);
    context.catch_interrupt();
    let catalog = session.catalog(&request.platforms);
    context.control.checkpoint()?;
    catalog.diagnostics.iter().for_each(|diagnostic| output.diagnostic(diagnostic));

    let progress = Progress::new(output);
    let mut results = Vec::new();
    for step in &session.plan(&catalog, &request).steps {
        let result = if options.dry_run { step.forecast() } else { apply(context, &session, step, &progress) };
        show(context, step, &result);
        results.push(result);
        if context.control.is_cancelled() {
            break;
        }
    }

    let changed = results.iter().any(|result| result.outcome == Outcome::Installed);
    let mut failures = results.iter().filter_map(|result| result.error.clone());
    let mut error = if context.control.is_cancelled() { failures.next_back() } else { failures.next() };
    if results.is_empty() && request.update {
        output.result("Nothing is installed, so there is nothing to update.");
    } else if results.is_empty() {
        let hint = "`turnkey check` shows which manifests were read";
        error = Some(Problem::new("no-package", "no manifest offers an SDK that this host can use", hint))
            .inspect(|problem| output.problem(problem));
    }
    let stale = changed
        .then(|| session.stale_shell(&request.platforms))
        .flatten()
        .inspect(|warning| output.diagnostic(warning));
    let report = Report::new("").field("changed", &changed).field("results", &results).error(error);
    Ok(report.diagnostics(catalog.diagnostics).diagnostics(progress.warnings()).diagnostics(stale).already_shown())
}

fn apply(context: &Context, session: &Session, step: &Step, progress: &Progress) -> InstallResult {
    let Some(install) = step.install() else { return step.forecast() };
    let question =
        format!("{} was not installed by Turnkey. Replace it and all that it holds?", install.destination.display());
    let consent = Consent { replace_foreign_folder: install.replaces_foreign_folder && context.agrees(&question) };
    let title = format!("{} {}", step.platform, install.package.version);
    progress.show(&title, &context.control, |job| session.apply(step, consent, job))
}

fn show(context: &Context, step: &Step, result: &InstallResult) {
    let what = printable(&format!(
        "{} {} ({})",
        result.platform,
        or_dash(result.version.as_ref()),
        or_dash(result.package_type)
    ));
    let path = printable(&or_dash(result.path.as_ref().map(|path| path.display())));
    match (&result.error, step.install()) {
        (Some(problem), _) => context.output.failure(problem, result.log.as_deref()),
        (None, Some(install)) if result.outcome == Outcome::Planned => {
            context.output.result(&format!("Would install {what}{}", details(install)))
        }
        _ if result.outcome == Outcome::Installed => context.output.result(&format!("Installed {what} at {path}")),
        _ => context.output.result(&format!("{what} is up to date at {path}")),
    }
}

fn details(install: &Install) -> String {
    let in_brackets =
        |size: Option<u64>, words: &str| size.map_or(String::new(), |size| format!(" ({}{words})", byte_size(size)));
    let from = if install.fetches {
        install.package.source.clone() + &in_brackets(install.size, "")
    } else {
        "the library".to_owned()
    };
    let lines = [
        ("from", Some(from)),
        ("to", Some(format!("{}{}", install.destination.display(), in_brackets(install.free_space, " free")))),
        ("replacing", install.replaces_foreign_folder.then(|| "a folder that Turnkey did not install".to_owned())),
        ("syncing", install.workspace.as_ref().map(|name| format!("the workspace {name}"))),
        ("running", install.installer.clone()),
        ("setting", Some(install.activates.join(", ")).filter(|names| !names.is_empty())),
    ];
    lines.into_iter().filter_map(|(label, text)| Some(format!("\n  {label:9} {}", printable(&text?)))).collect()
}
