use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A host system, under the name that Unreal gives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, TS)]
pub enum Os {
    Win64,
    Mac,
    Linux,
}

impl Os {
    pub const ALL: [Os; 3] = [Os::Win64, Os::Mac, Os::Linux];

    pub const CURRENT: Os = if cfg!(windows) {
        Os::Win64
    } else if cfg!(target_os = "macos") {
        Os::Mac
    } else {
        Os::Linux
    };

    pub fn name(self) -> &'static str {
        match self {
            Os::Win64 => "Win64",
            Os::Mac => "Mac",
            Os::Linux => "Linux",
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a host; the hosts are Win64, Mac and Linux")]
pub struct UnknownOs(String);

impl FromStr for Os {
    type Err = UnknownOs;

    fn from_str(text: &str) -> Result<Self, UnknownOs> {
        match text.trim().to_ascii_lowercase().as_str() {
            "win64" | "windows" => Ok(Os::Win64),
            "mac" | "macos" => Ok(Os::Mac),
            "linux" => Ok(Os::Linux),
            _ => Err(UnknownOs(text.to_owned())),
        }
    }
}

impl fmt::Display for Os {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
