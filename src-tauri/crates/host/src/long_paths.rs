//! Windows' limit of 260 characters. `std::fs` is free of it, but other programs and direct system calls are not.

use std::path::{Path, PathBuf};

/// The `\\?\` form of an existing folder, which has no limit. Elsewhere, the folder itself.
pub fn unlimited(folder: &Path) -> PathBuf {
    let canonical = if cfg!(windows) { folder.canonicalize().ok() } else { None };
    canonical.unwrap_or_else(|| folder.to_owned())
}

/// An existing folder under a name that leaves another program room below it: a long one gives way to its 8.3 name,
/// on a disk that keeps those.
pub fn shortened(folder: &Path) -> PathBuf {
    const ROOMY: usize = 160;
    let short = if folder.as_os_str().len() > ROOMY { short_name(folder) } else { None };
    short.unwrap_or_else(|| folder.to_owned())
}

/// Whether Windows would refuse to start this program, or to start one in its folder.
pub fn is_too_long_to_run(program: &Path) -> bool {
    const LONGEST: usize = 259;
    cfg!(windows) && program.to_string_lossy().encode_utf16().count() > LONGEST
}

#[cfg(not(windows))]
fn short_name(_folder: &Path) -> Option<PathBuf> {
    None
}

#[cfg(windows)]
#[expect(unsafe_code)]
fn short_name(folder: &Path) -> Option<PathBuf> {
    use std::os::windows::ffi::OsStrExt;

    use windows_sys::Win32::Storage::FileSystem::GetShortPathNameW;

    let long: Vec<u16> = unlimited(folder).as_os_str().encode_wide().chain([0]).collect();
    let mut short = vec![0; 32 * 1024];
    // SAFETY: `long` is terminated, and the length given is that of `short`.
    let length = unsafe { GetShortPathNameW(long.as_ptr(), short.as_mut_ptr(), short.len() as u32) };
    let short = String::from_utf16(short.get(..length as usize).filter(|name| !name.is_empty())?).ok()?;
    let on_share = short.strip_prefix(r"\\?\UNC").map(|rest| format!(r"\{rest}"));
    Some(on_share.unwrap_or_else(|| short.trim_start_matches(r"\\?\").to_owned()).into())
}
