use serde::{Serialize, Serializer};
use turnkey_host::{Explain, Problem};

/// It crosses to the window as a [`Problem`].
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Core(#[from] turnkey_core::Error),
    #[error("the work stopped unexpectedly: {0}")]
    Crashed(#[from] tauri::Error),
    #[error("this install has already been run or cancelled")]
    UnknownInstall,
}

impl Explain for Error {
    fn problem(&self) -> Problem {
        match self {
            Self::Core(error) => error.problem(),
            Self::Crashed(_) | Self::UnknownInstall => {
                Problem::new("internal", self, "this is a fault in Turnkey; if it happens again, please report it")
            }
        }
    }
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.problem().serialize(serializer)
    }
}
