//! Running one program as an administrator, with the system's own prompt. Turnkey itself never runs elevated.

use std::{ffi::OsString, io::IsTerminal};

use crate::{Invocation, Machine, Os, ProcessError, command_line::CommandLine, system_program, text};

pub fn elevated(machine: &Machine, invocation: Invocation) -> Result<Invocation, ProcessError> {
    #[cfg(unix)]
    if machine.os != Os::Win64 && rustix::process::geteuid().is_root() {
        return Ok(invocation);
    }
    let has_terminal = std::io::stdin().is_terminal();
    let (program, args): (&str, Vec<OsString>) = match machine.os {
        Os::Win64 => return through_user_account_control(machine, &invocation),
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
    Ok(Invocation { program: program.into(), args, as_written: None, uses_terminal: has_terminal, ..invocation })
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

/// An elevated program inherits no variables, so an elevated PowerShell restores them and starts it. That takes the
/// finished command line, since PowerShell's own quoting of arguments is unsafe. No output comes back.
fn through_user_account_control(machine: &Machine, invocation: &Invocation) -> Result<Invocation, ProcessError> {
    // A refused prompt throws the system's code 1223.
    const ASK: &str = "$ErrorActionPreference = 'Stop'; \
        $code = [Convert]::ToBase64String([Text.Encoding]::Unicode.GetBytes($env:TURNKEY_ELEVATED)); \
        $start = New-Object Diagnostics.ProcessStartInfo (Join-Path $PSHOME 'powershell.exe'); \
        $start.Arguments = '-NoProfile -NonInteractive -EncodedCommand ' + $code; \
        $start.Verb = 'runas'; $start.WindowStyle = 'Hidden'; \
        try { $process = [Diagnostics.Process]::Start($start) } \
        catch { $cause = $_.Exception.GetBaseException(); $cause.Message; exit [Math]::Max(1, [int]$cause.NativeErrorCode) }; \
        $process.WaitForExit(); exit $process.ExitCode";

    let line = CommandLine::of(invocation, &machine.env)
        .map_err(|source| ProcessError::Start { program: invocation.program.clone(), source })?;
    let quoted = text::powershell_quoted;
    let mut script = vec!["$ErrorActionPreference = 'Stop'".to_owned()];
    script.extend(
        invocation.env.iter().map(|(name, value)| format!("$env:{name} = {}", quoted(&value.to_string_lossy()))),
    );
    let folder = invocation.working_dir.clone().unwrap_or_default();
    script.extend([
        "$start = New-Object Diagnostics.ProcessStartInfo".to_owned(),
        format!("$start.FileName = {}", quoted(&line.program)),
        format!("$start.Arguments = {}", quoted(&line.arguments)),
        format!("$start.WorkingDirectory = {}", quoted(&folder.to_string_lossy())),
        // Its console is hidden, so a `pause` must find no input to wait for.
        "$start.UseShellExecute = $false; $start.RedirectStandardInput = $true".to_owned(),
        "$process = [Diagnostics.Process]::Start($start); $process.StandardInput.Close()".to_owned(),
        "$process.WaitForExit(); exit $process.ExitCode".to_owned(),
    ]);
    let ask = Invocation::new(system_program(&machine.env, r"WindowsPowerShell\v1.0\powershell.exe"));
    Ok(ask.args(["-NoProfile", "-NonInteractive", "-Command", ASK]).env("TURNKEY_ELEVATED", script.join("\n")))
}
