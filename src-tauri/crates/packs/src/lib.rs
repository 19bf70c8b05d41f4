//! Android builds and their Google Play asset packs: what goes onto a device, what Play would refuse, and the library
//! through which a game asks for its packs.

pub mod apk;
mod apks;
mod check;
mod error;
pub mod lifecycle;
mod limits;

pub use apks::{ApkSet, Delivery, DeviceSpec, Splits};
pub use check::{Pack, PackCheck, check_project, check_set, uses_packs};
pub use error::PackError;
pub use limits::Limits;

/// Whether Play takes this as a pack's name: an ASCII letter, then letters, digits or underscores.
pub fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
