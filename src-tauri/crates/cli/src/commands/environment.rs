//! `env` and `exec`.

use std::{ffi::OsString, process::Command};

use turnkey_core::Error;
use turnkey_host::{Machine, Os, ProcessError, text};

use crate::{args::Shell, context::Context, output::Report};

pub fn env(context: &Context, shell: Option<Shell>) -> Result<Report, Error> {
    let variables = context.session()?.environment();
    let shell = shell.unwrap_or_else(|| shell_in_use(&context.machine));
    let lines: Vec<_> = variables.iter().map(|(name, value)| assignment(shell, name, value)).collect();
    Ok(Report::new(lines.join("\n")).field("variables", &variables))
}

/// Returns only if the command cannot be started; otherwise its exit status is ours.
pub fn exec(context: &Context, words: &[OsString]) -> Result<Report, Error> {
    let (program, arguments) =
        words.split_first().map_or((OsString::new(), words), |(first, rest)| (first.clone(), rest));
    // Windows itself looks only for an .exe.
    let found = program.to_str().filter(|_| cfg!(windows)).and_then(|name| context.machine.find_program(name));
    let mut command = Command::new(found.map_or(program.clone(), OsString::from));
    command.args(arguments).envs(context.session()?.environment());
    #[cfg(unix)]
    let source = std::os::unix::process::CommandExt::exec(&mut command);
    #[cfg(not(unix))]
    let source = {
        // Ctrl-C is the command's to answer.
        context.catch_interrupt();
        match command.status() {
            Ok(status) => std::process::exit(status.code().unwrap_or(1)),
            Err(error) => error,
        }
    };
    Err(ProcessError::Start { program: program.into(), source }.into())
}

fn shell_in_use(machine: &Machine) -> Shell {
    match (machine.env.get("SHELL"), machine.os) {
        (Some(shell), _) if shell.ends_with("fish") => Shell::Fish,
        // Of the shells of Windows, only cmd sets PROMPT.
        (None, Os::Win64) if machine.env.get("PROMPT").is_some() => Shell::Cmd,
        (None, Os::Win64) => Shell::Powershell,
        _ => Shell::Sh,
    }
}

fn assignment(shell: Shell, name: &str, value: &str) -> String {
    match shell {
        Shell::Sh => format!("export {name}={}", text::single_quoted(value)),
        Shell::Fish => format!("set -gx {name} '{}'", value.replace('\\', r"\\").replace('\'', r"\'")),
        Shell::Powershell => format!("$env:{name} = {}", text::powershell_quoted(value)),
        // For a batch file. No Windows path holds a quote.
        Shell::Cmd => format!("set \"{name}={}\"", value.replace('%', "%%").replace(['"', '\r', '\n'], "")),
    }
}
