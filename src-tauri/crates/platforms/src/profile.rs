//! Our block of `export` lines in a shell profile. Every byte outside the block stays as it is.

use std::{
    collections::BTreeMap,
    ops::Range,
    path::{Path, PathBuf},
};

use turnkey_host::{Machine, Os, text};

const BEGIN: &str = "# >>> turnkey >>>";
const END: &str = "# <<< turnkey <<<";
const NOTICE: &str = "# Turnkey rewrites this block (format 1). Keep your own lines outside it.";

/// The engine reads the first of these that exists.
const ENGINE_PROFILES: [&str; 3] = [".bash_profile", ".bashrc", ".zprofile"];
const OTHER_PROFILES: [&str; 3] = [".zshrc", ".profile", ".config/fish/conf.d/turnkey.fish"];

pub(crate) type Exports = BTreeMap<String, String>;

/// Every file that may hold our block.
pub(crate) fn candidates(machine: &Machine) -> impl Iterator<Item = PathBuf> {
    ENGINE_PROFILES.iter().chain(&OTHER_PROFILES).map(|name| machine.folders.home.join(name))
}

/// The profile that the engine reads and the one that the user's shell reads.
pub(crate) fn targets(machine: &Machine) -> [PathBuf; 2] {
    let home = &machine.folders.home;
    let shell = machine.env.path("SHELL");
    let shell = shell.as_deref().and_then(Path::file_name).and_then(|name| name.to_str());
    // A Mac's terminals start login shells; elsewhere they do not.
    let for_shell = match (shell, machine.os) {
        (Some("zsh") | None, Os::Mac) => ".zprofile",
        // A new .bash_profile would hide an existing .profile from bash.
        (Some("bash"), Os::Mac) if home.join(".bash_profile").exists() => ".bash_profile",
        (Some("bash"), Os::Mac) => ".profile",
        (Some("zsh"), _) => ".zshrc",
        (Some("bash") | None, _) => ".bashrc",
        (Some("fish"), _) => OTHER_PROFILES[2],
        _ => ".profile",
    };
    let new = if for_shell.starts_with(".z") { ".zprofile" } else { ".bashrc" };
    [engine_profile(machine).unwrap_or_else(|| home.join(new)), home.join(for_shell)]
}

fn engine_profile(machine: &Machine) -> Option<PathBuf> {
    ENGINE_PROFILES.iter().map(|name| machine.folders.home.join(name)).find(|path| path.is_file())
}

/// The engine runs no shell: it takes the last `export NAME=` line literally, less its double quotes.
pub(crate) fn export_as_the_engine_reads(machine: &Machine, name: &str) -> Option<(String, PathBuf)> {
    let file = engine_profile(machine)?;
    let start = format!("export {name}=");
    let value = text::read(&file)?.lines().rev().find_map(|line| line.strip_prefix(&start))?.trim().replace('"', "");
    (!value.is_empty()).then_some((value, file))
}

pub(crate) fn read_block(profile: &[u8]) -> Option<Exports> {
    let block = String::from_utf8_lossy(&profile[block_range(profile)?]);
    let assignments = block.lines().filter_map(|line| line.strip_prefix("export ")?.split_once('='));
    Some(assignments.map(|(name, value)| (name.to_owned(), unquote(value))).collect())
}

/// The profile with its block replaced, added at the end, or removed if there is nothing to export.
pub(crate) fn with_block(profile: &[u8], exports: &Exports) -> Vec<u8> {
    let lines: String = exports.iter().map(|(name, value)| format!("export {name}={}\n", quote(value))).collect();
    let block = if exports.is_empty() { String::new() } else { format!("{BEGIN}\n{NOTICE}\n{lines}{END}\n") };
    let range = block_range(profile).unwrap_or(profile.len()..profile.len());
    let before = &profile[..range.start];
    let line_break: &[u8] = if before.is_empty() || before.ends_with(b"\n") || block.is_empty() { b"" } else { b"\n" };
    [before, line_break, block.as_bytes(), &profile[range.end..]].concat()
}

/// Whether a line after the block sets `name` again, and so undoes ours.
pub(crate) fn overrides_later(profile: &[u8], name: &str) -> bool {
    let after = block_range(profile).map_or(&[][..], |range| &profile[range.end..]);
    String::from_utf8_lossy(after).lines().any(|line| line.starts_with(&format!("export {name}=")))
}

/// An opening mark whose closing mark was deleted opens nothing, so the user's lines after it are safe.
fn block_range(profile: &[u8]) -> Option<Range<usize>> {
    let (mut start, mut offset) = (None, 0);
    for line in profile.split_inclusive(|byte| *byte == b'\n') {
        match (line.trim_ascii(), start) {
            (mark, _) if mark == BEGIN.as_bytes() => start = Some(offset),
            (mark, Some(start)) if mark == END.as_bytes() => return Some(start..offset + line.len()),
            _ => {}
        }
        offset += line.len();
    }
    None
}

/// Double quotes where they are enough, since the engine understands no others.
fn quote(value: &str) -> String {
    if value.contains(['$', '`', '"', '\\', '!']) { text::single_quoted(value) } else { format!("\"{value}\"") }
}

fn unquote(value: &str) -> String {
    let inside = |quote| value.strip_prefix(quote)?.strip_suffix(quote);
    inside('\'').map_or_else(|| inside('"').unwrap_or(value).to_owned(), |text: &str| text.replace(r"'\''", "'"))
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_block_reads_back_and_spares_every_other_byte(before: Vec<u8>, after: Vec<u8>, value in "[ -~é]{0,12}") {
            let before = [&before[..], b"\n"].concat();
            let first = [with_block(&before, &[("A".into(), "old".into())].into()), after.clone()].concat();
            let exports = Exports::from([("NDKROOT".into(), value)]);
            let second = with_block(&first, &exports);
            prop_assert_eq!(read_block(&second), Some(exports));
            prop_assert_eq!(with_block(&second, &Exports::new()), [before, after].concat());
        }
    }
}
