//! `completions` and the command reference, both made from the definitions that parse the arguments.

use clap::{Command, CommandFactory};

use crate::{args::Cli, output::Report};

pub fn completions(shell: clap_complete::Shell) -> Report {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "turnkey", &mut script);
    let script = String::from_utf8_lossy(&script);
    Report::new(script.clone()).field("script", &script)
}

pub fn markdown() -> Report {
    let lead = "# Command reference\n\nMade by `turnkey reference` from the code; do not edit it. The global options work with every command.\n";
    // Before it is built, a subcommand has not yet been given the global options.
    Report::new(lead.to_owned() + &section(Cli::command(), "turnkey"))
}

fn section(command: Command, name: &str) -> String {
    let help = command.clone().bin_name(name).term_width(120).disable_help_subcommand(true).render_help().to_string();
    let help: Vec<_> = help.lines().map(str::trim_end).collect();
    let below = command.get_subcommands().filter(|below| !below.is_hide_set());
    let below: String = below.map(|below| section(below.clone(), &format!("{name} {}", below.get_name()))).collect();
    format!("\n## `{name}`\n\n```text\n{}\n```\n{below}", help.join("\n"))
}
