//! Running one program as an administrator, with the system's own prompt. Turnkey itself never runs elevated.

use std::{ffi::OsString, io::IsTerminal};

use crate::{Invocation, Machine, Os, text};

pub fn elevated(machine: &Machine, invocation: Invocation) -> Invocation {
    #[cfg(unix)]
    if machine.os != Os::Win64 && rustix::process::geteuid().is_root() {
        return invocation;
    }
    let has_terminal = std::io::stdin().is_terminal();
    let (program, args): (&str, Vec<OsString>) = match machine.os {
        Os::Win64 => ("powershell.exe", through_user_account_control(&invocation)),
        _ if has_terminal => ("sudo", through_shell(&[], &invocation)),
        Os::Linux if machine.env.get("DISPLAY").or(machine.env.get("WAYLAND_DISPLAY")).is_some() => {
            ("pkexec", through_shell(&[], &invocation))
        }
        Os::Linux => ("sudo", through_shell(&["-n"], &invocation)),
        Os::Mac => {
            let script = ["on run words", "do shell script (item 1 of words) with administrator privileges", "end run"];
            let options = script.into_iter().flat_map(|line| ["-e", line]).map(OsString::from);
            ("/usr/bin/osascript", options.chain([shell_line(&invocation).into()]).collect())
        }
    };
    Invocation { program: program.into(), args, uses_terminal: has_terminal, ..invocation }
}

fn through_shell(options: &[&str], invocation: &Invocation) -> Vec<OsString> {
    options.iter().copied().chain(["/bin/sh", "-c", &shell_line(invocation)]).map(OsString::from).collect()
}

/// Elevation drops the working folder and the variables, so the command line restores them.
fn shell_line(invocation: &Invocation) -> String {
    let word = |text: &std::ffi::OsStr| text::single_quoted(&text.to_string_lossy());
    let enter = invocation.working_dir.iter().map(|folder| format!("cd {} &&", word(folder.as_ref())));
    let variables = invocation.env.iter().map(|(name, value)| format!("{name}={}", word(value)));
    let command =
        [invocation.program.as_os_str()].into_iter().chain(invocation.args.iter().map(AsRef::as_ref)).map(word);
    enter.chain(variables).chain(command).collect::<Vec<_>>().join(" ")
}

fn through_user_account_control(invocation: &Invocation) -> Vec<OsString> {
    let word = |text: &std::ffi::OsStr| text::powershell_quoted(&text.to_string_lossy());
    let enter =
        invocation.working_dir.iter().map(|folder| format!("Set-Location -LiteralPath {};", word(folder.as_ref())));
    let variables = invocation.env.iter().map(|(name, value)| format!("$env:{name} = {};", word(value)));
    let arguments: Vec<_> = invocation.args.iter().map(|argument| word(argument)).collect();
    // The pipe makes PowerShell wait for a program that has a window.
    let run = format!("& {} {} | Out-Host; exit $LASTEXITCODE", word(invocation.program.as_ref()), arguments.join(" "));
    let inner: String = enter.chain(variables).chain([run]).collect();
    // A refused prompt throws, and 1223 is Windows' own code for that.
    let outer = format!(
        "$code = [Convert]::ToBase64String([Text.Encoding]::Unicode.GetBytes({})); \
         try {{ exit (Start-Process powershell.exe -Verb RunAs -Wait -PassThru -ErrorAction Stop \
         -ArgumentList '-NoProfile', '-EncodedCommand', $code).ExitCode }} catch {{ exit 1223 }}",
        text::powershell_quoted(&inner)
    );
    ["-NoProfile", "-NonInteractive", "-Command", &outer].map(OsString::from).into()
}
