//! `lock` and `sync`.

use turnkey_core::{Error, InstallRequest, Pinned};

use super::install;
use crate::{context::Context, output::Report, progress::Progress, table::table};

pub fn lock(context: &Context, request: &InstallRequest) -> Result<Report, Error> {
    let session = context.session()?;
    context.catch_interrupt();
    let progress = Progress::new(context.output);
    let outcome = progress.show("Pinning", &context.control, |job| session.lock(request, job))?;
    let row = |pin: &Pinned| {
        [
            pin.platform.clone(),
            pin.host.to_string(),
            pin.package_type.to_string(),
            pin.version.clone(),
            pin.source.clone(),
        ]
    };
    let pins = table(["PLATFORM", "HOST", "TYPE", "VERSION", "SOURCE"], outcome.packages.iter().map(row));
    let text =
        format!("{pins}\n\n{} {}", if outcome.changed { "Wrote" } else { "No change to" }, outcome.path.display());
    let report = Report::new(text)
        .field("changed", &outcome.changed)
        .field("path", &outcome.path)
        .field("packages", &outcome.packages);
    Ok(report.diagnostics(progress.warnings()).already_shown())
}

pub fn sync(context: &Context, dry_run: bool, no_activate: bool) -> Result<Report, Error> {
    let session = context.session()?;
    context.catch_interrupt();
    let (plan, catalog) = session.plan_sync(no_activate)?;
    context.control.checkpoint()?;
    catalog.diagnostics.iter().for_each(|diagnostic| context.output.diagnostic(diagnostic));
    let (results, warnings) = install::apply_all(context, &session, &plan, dry_run);
    Ok(install::report(context, &session, &results, [catalog.diagnostics, warnings].concat()))
}
