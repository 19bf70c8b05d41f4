//! Where manifests and packages are read from. A new provider implements [`Provider`] and adds a line to
//! [`Providers::new`].

mod error;
mod file;

use std::{io::Read, path::PathBuf, sync::Arc};

pub use error::ProviderError;
use turnkey_host::{Control, Location, Machine, Scheme};

/// A file or folder, as far as its provider can tell without reading it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Item {
    pub name: String,
    pub is_folder: bool,
    pub is_hidden: bool,
    /// A listing may leave it out where it would cost a request of its own.
    pub size: Option<u64>,
}

pub trait Provider: Send + Sync {
    fn list(&self, folder: &Location, control: &Control) -> Result<Vec<Item>, ProviderError>;

    fn stat(&self, location: &Location, control: &Control) -> Result<Item, ProviderError>;

    /// A whole small file. It stops after `most` bytes and one more, so that the caller can tell it is too large.
    fn read_small(&self, location: &Location, most: u64, control: &Control) -> Result<Vec<u8>, ProviderError>;

    /// The path at which the system can open it, so that it need not be downloaded.
    fn local_path(&self, _location: &Location) -> Result<Option<PathBuf>, ProviderError> {
        Ok(None)
    }
}

#[derive(Clone)]
pub struct Providers(Vec<(Scheme, Arc<dyn Provider>)>);

impl Providers {
    pub fn new(machine: &Machine) -> Self {
        Self(vec![(Scheme::File, Arc::new(file::FileProvider::new(machine)))])
    }

    pub fn of(&self, location: &Location) -> Result<&dyn Provider, ProviderError> {
        let provider = self.0.iter().find(|(scheme, _)| *scheme == location.scheme());
        provider.map(|(_, provider)| &**provider).ok_or_else(|| ProviderError::NoProvider(location.clone()))
    }
}

fn read_at_most(source: impl Read, most: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(most + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
