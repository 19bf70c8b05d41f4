//! What a user passes on when asking for help: where Turnkey keeps things, and a report with no secrets.

use std::path::PathBuf;

use serde::Serialize;
use ts_rs::TS;
use turnkey_host::Severity;

use crate::Session;

#[derive(Debug, Clone, Serialize, TS)]
pub struct Locations {
    /// Where side-by-side SDKs go unless `User_QuickSwitchSdkLocation` says otherwise.
    pub sdks: PathBuf,
    pub cache: PathBuf,
    pub logs: PathBuf,
    pub settings: PathBuf,
}

impl Session {
    pub fn locations(&self) -> Locations {
        let folders = self.machine.folders.clone();
        Locations {
            sdks: self.library.default_folder(),
            cache: folders.cache,
            logs: folders.logs,
            settings: folders.config,
        }
    }

    /// Variables are named without their values, since a studio may keep a secret under any name.
    pub fn support_report(&self) -> String {
        let (verification, catalog, locations) = (self.verify(&[]), self.catalog(&[]), self.locations());
        let mut lines = vec![
            format!("Turnkey {} on {} ({})", env!("CARGO_PKG_VERSION"), self.machine.os.name(), std::env::consts::ARCH),
            format!("Engine: {}", self.engine().map_or("none".to_owned(), |engine| engine.label())),
            format!("Project: {}", self.project_file().map_or("none".to_owned(), |file| file.display().to_string())),
            format!("Settings: {}", locations.settings.display()),
            format!("Logs: {}", locations.logs.display()),
            "\nPlatforms".to_owned(),
        ];
        for report in &verification.platforms {
            let found = report.installed.as_ref().map(|sdk| format!("{} at {}", sdk.version, sdk.path.display()));
            let needed = report.required.as_ref().map_or("any version", |required| &required.range);
            let (platform, status, found) = (&report.platform, report.status, found.as_deref().unwrap_or("nothing"));
            lines.push(format!("  {platform}: {status:?}; found {found}; needs {needed}"));
        }
        lines.push(format!("\nManifests (packages on offer: {})", catalog.packages.len()));
        for node in &catalog.manifests {
            lines.push(format!("  {}{}: {:?}", "  ".repeat(node.depth), node.location, node.state));
        }
        lines.push("\nVariables that are set".to_owned());
        lines.extend(self.variables(None).0.iter().map(|it| format!("  {} ({:?})", it.name, it.origin)));
        lines.push("\nProblems".to_owned());
        let diagnostics = verification.diagnostics.iter().chain(&catalog.diagnostics);
        let problems: Vec<_> = diagnostics.filter(|it| it.severity != Severity::Note).collect();
        lines.extend(problems.iter().map(|it| format!("  {}: {}", it.code, it.message)));
        lines.extend(problems.is_empty().then(|| "  none".to_owned()));

        let report = lines.iter().map(|line| catalog.access.redactor.masked(line)).collect::<Vec<_>>().join("\n");
        let home = &self.machine.folders.home;
        // The home folder's name is usually the user's own.
        if home.parent().is_some() { report.replace(&*home.to_string_lossy(), "~") } else { report }
    }
}
