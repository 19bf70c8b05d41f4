//! The cooker's names for platforms, which scripts and older projects use.

use crate::text;

/// The platform behind a name that adds a texture format or a kind of target: `Android_ASTCClient`, `WindowsNoEditor`.
pub fn platform_of(cooked: &str) -> &str {
    let mut name = cooked.split('_').next().unwrap_or(cooked);
    for ending in ["NoEditor", "CookedEditor", "Editor", "Client", "Server"] {
        let split = name.len().checked_sub(ending.len()).and_then(|at| name.split_at_checked(at));
        name =
            split.filter(|(start, end)| !start.is_empty() && end.eq_ignore_ascii_case(ending)).map_or(name, |it| it.0);
    }
    let renamed = [("Windows", "Win64"), ("LinuxAArch64", "LinuxArm64")];
    renamed.into_iter().find(|(old, _)| text::same_ignoring_case(name, old)).map_or(name, |(_, new)| new)
}
