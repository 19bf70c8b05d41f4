use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A manifest entry's `Type`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, TS)]
pub enum PackageType {
    AutoSdk,
    BuildOnly,
    Full,
    RunOnly,
    Flash,
    Misc,
    Build,
}

impl PackageType {
    pub const ALL: [Self; 7] =
        [Self::AutoSdk, Self::BuildOnly, Self::Full, Self::RunOnly, Self::Flash, Self::Misc, Self::Build];

    pub fn name(self) -> &'static str {
        match self {
            Self::AutoSdk => "AutoSdk",
            Self::BuildOnly => "BuildOnly",
            Self::Full => "Full",
            Self::RunOnly => "RunOnly",
            Self::Flash => "Flash",
            Self::Misc => "Misc",
            Self::Build => "Build",
        }
    }

    /// Whether it is an SDK that goes onto this machine.
    pub fn is_installable(self) -> bool {
        matches!(self, Self::AutoSdk | Self::BuildOnly | Self::Full | Self::RunOnly)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the types are AutoSdk, BuildOnly, Full, RunOnly, Flash, Misc and Build")]
pub struct UnknownPackageType;

impl FromStr for PackageType {
    type Err = UnknownPackageType;

    fn from_str(text: &str) -> Result<Self, UnknownPackageType> {
        Self::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(text.trim())).ok_or(UnknownPackageType)
    }
}

impl fmt::Display for PackageType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
