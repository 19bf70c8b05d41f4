//! A package's own installer: which file it is, how to start it, and what its exit code means.

use std::{
    ffi::OsString,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use turnkey_host::{Invocation, Machine, Os, files};

/// In order of preference.
fn extensions(host: Os) -> &'static [&'static str] {
    match host {
        Os::Win64 => &["bat", "cmd", "ps1", "exe", "msi"],
        Os::Mac => &["sh", "command", "pkg", "dmg", "xip"],
        Os::Linux => &["sh"],
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn is_installer(file: &Path, host: Os) -> bool {
    extensions(host).contains(&extension(file).as_str())
}

/// The `Install.*` or `Setup.*` at the top of a folder that this host can run.
pub fn find(folder: &Path, host: Os) -> Option<PathBuf> {
    let names = files::names_in(folder);
    let mut wanted =
        ["install", "setup"].iter().flat_map(|stem| extensions(host).iter().map(move |end| format!("{stem}.{end}")));
    wanted.find_map(|wanted| {
        let matching = names.iter().filter(|name| name.eq_ignore_ascii_case(&wanted));
        matching.map(|name| folder.join(name)).find(|path| path.is_file())
    })
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Done,
    RestartNeeded,
    Declined,
    Failed,
}

pub fn ending(exit_code: i32) -> Ending {
    match exit_code {
        0 => Ending::Done,
        3010 => Ending::RestartNeeded,
        1223 | 1602 => Ending::Declined,
        _ => Ending::Failed,
    }
}

/// How to run `file` in its own folder.
pub fn invocation(
    machine: &Machine,
    file: &Path,
    arguments: &[String],
    env: Vec<(String, OsString)>,
    elevate: bool,
) -> Invocation {
    let kind = extension(file);
    let with = |program: &str, options: &[&str]| Invocation::new(program).args(options).args([file]);
    let plain = match (machine.os, kind.as_str()) {
        (Os::Win64, "ps1") => {
            with("powershell.exe", &["-NoProfile", "-NonInteractive", "-ExecutionPolicy", "Bypass", "-File"])
        }
        (Os::Win64, "msi") => with("msiexec.exe", &["/i"]),
        (Os::Win64, _) => Invocation::new(file),
        (Os::Mac, "pkg") => with("/usr/sbin/installer", &["-target", "/", "-pkg"]),
        (Os::Mac, "xip") => with("/usr/bin/xip", &["--expand"]),
        (Os::Mac, "dmg") => with("/usr/bin/open", &["-W"]),
        _ => script(machine, file, &kind),
    };
    let invocation = Invocation { working_dir: file.parent().map(Path::to_owned), env, ..plain.args(arguments) };
    if elevate || kind == "pkg" { turnkey_host::elevated(machine, invocation) } else { invocation }
}

/// Starts a script's interpreter ourselves, since archives made on Windows lose the executable bit.
fn script(machine: &Machine, file: &Path, kind: &str) -> Invocation {
    let mut start = Vec::new();
    // An unreadable file fails with a better message when it is run.
    let _ = File::open(file).and_then(|opened| opened.take(256).read_to_end(&mut start));
    let start = String::from_utf8_lossy(&start);
    let line = start.strip_prefix("#!").and_then(|rest| rest.lines().next()).unwrap_or_default();
    match line.split_whitespace().collect::<Vec<_>>().split_first() {
        Some((interpreter, options)) => Invocation::new(interpreter).args(options).args([file]),
        None if matches!(kind, "sh" | "command") => {
            Invocation::new(machine.find_program("bash").unwrap_or_else(|| "/bin/sh".into())).args([file])
        }
        None => Invocation::new(file),
    }
}
