use std::path::Path;

use turnkey_core::{Error, sample};
use turnkey_host::{Os, text};

use crate::{context::Context, output::Report};

pub fn run(context: &Context, dir: &Path) -> Result<Report, Error> {
    let engine = sample::write(&context.machine.absolute(dir))?;
    let root = engine.root.display().to_string();
    let argument = match context.machine.os {
        _ if root.chars().all(|c| c.is_alphanumeric() || r"/\:._-".contains(c)) => root.clone(),
        Os::Win64 => format!("\"{root}\""),
        _ => text::single_quoted(&root),
    };
    let commands = [
        "check",
        "list",
        "install Android",
        "verify Android",
        "env",
        "devices SampleKit",
        "graph -Script=SampleGame/Build/SampleBuild.xml -ListOnly",
    ]
    .map(|command| format!("turnkey --engine {argument} {command}"));
    let text = format!(
        "Wrote the sample studio to {root}.\nIts engine and SDKs are stand-ins, and all that it installs stays in that folder. Try:\n\n  {}",
        commands.join("\n  ")
    );
    Ok(Report::new(text)
        .field("engine", &engine)
        .field("project", &sample::project_file(&engine.root))
        .field("commands", &commands))
}
