use turnkey_host::{Cancelled, Explain, FileError, Location, Problem};

#[derive(Debug, thiserror::Error)]
pub enum ProviderError {
    #[error("{0} does not exist")]
    NotFound(Location),
    #[error("{0} is on a kind of source that this Turnkey cannot read")]
    NoProvider(Location),
    #[error("the share //{server}/{share} is not mounted")]
    NotMounted { server: String, share: String },
    #[error("{0} is on a Windows drive, which this system does not have")]
    WindowsDrive(Location),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl ProviderError {
    pub fn is_not_found(&self) -> bool {
        matches!(self, Self::NotFound(_) | Self::WindowsDrive(_))
    }
}

impl Explain for ProviderError {
    fn problem(&self) -> Problem {
        match self {
            Self::NotFound(_) => {
                Problem::new("not-found", self, "check the location, and that its disk or share is connected")
            }
            Self::NoProvider(_) => Problem::new("unsupported-provider", self, "copy it to a file share"),
            Self::NotMounted { server, share } => {
                let hint = format!(
                    "open smb://{server}/{share} in the file manager, or run `sudo mount -t cifs //{server}/{share} FOLDER`"
                );
                Problem::new("share-not-mounted", self, hint)
            }
            Self::WindowsDrive(_) => {
                Problem::new("not-found", self, "give each host its own location with `HostPlatform`")
            }
            Self::File(error) => error.problem(),
            Self::Cancelled(error) => error.problem(),
        }
    }
}
