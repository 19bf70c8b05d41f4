//! Shares on a Mac. The name under /Volumes does not tell the server, so the system's list of mounts is asked.

use std::{path::PathBuf, time::Duration};

use turnkey_host::{Control, Invocation, Machine, Scheme, text};

/// Where the share is mounted, after mounting it if need be. The system asks for a password if it has none.
pub(crate) fn mount(machine: &Machine, server: &str, share: &str) -> Option<PathBuf> {
    let control = &Control::default();
    let mounted = || {
        let list = Invocation::new("/sbin/mount").within(Duration::from_secs(10));
        mount_point(&machine.capture(&list, control).ok()?.stdout, server, share)
    };
    mounted().or_else(|| {
        // The address is an argument of the script, never part of its text.
        let script = ["-e", "on run address", "-e", "mount volume (item 1 of address)", "-e", "end run"];
        let address = format!("smb://{server}/{}", Scheme::Https.escape(share));
        let mount = Invocation::new("/usr/bin/osascript").args(script).args([address]);
        machine.capture(&mount.within(Duration::from_secs(120)), control).ok()?;
        mounted()
    })
}

/// Reads lines such as `//ann@nas/Game%20Sdks on /Volumes/Game Sdks (smbfs, nodev)`.
fn mount_point(mounts: &str, server: &str, share: &str) -> Option<PathBuf> {
    // The Finder writes a server that it found by itself as `nas._smb._tcp.local`.
    let host = |name: &str| {
        let name = name.rsplit('@').next().unwrap_or(name).to_lowercase();
        name.trim_end_matches(".local").trim_end_matches("._smb._tcp").to_owned()
    };
    mounts.lines().find_map(|line| {
        let (source, folder) = line.strip_prefix("//")?.rsplit_once(" (smbfs")?.0.split_once(" on ")?;
        let (its_server, its_share) = source.split_once('/')?;
        let is_share = text::same_ignoring_case(&Scheme::Https.unescape(its_share), share);
        (is_share && host(its_server) == host(server)).then(|| folder.into())
    })
}
