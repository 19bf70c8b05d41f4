//! Downloads, whole or partial. Each source has a slot, which one process at a time may use.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use serde::{Deserialize, Serialize};
use turnkey_host::{
    IoContext, Job, Machine,
    files::{self, Lock},
    stored::{self, Stored},
};

use crate::{Scratch, StoreError, short_hash};

#[derive(Debug, Clone)]
pub struct Cache {
    folder: PathBuf,
}

/// What is known of a slot's content.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Download {
    /// For people; its secrets are masked.
    pub source: String,
    /// The provider's revision of what was downloaded.
    pub revision: Option<String>,
    pub size: Option<u64>,
    pub piece_size: u64,
    /// For each piece, how many of its first bytes are safely on disk.
    pub have: Vec<u64>,
    /// Set once the file is whole and has passed every check.
    pub sha256: Option<String>,
}

impl Stored for Download {
    const FORMAT: u32 = 1;
    const NAME: &str = "download record";
}

pub struct Slot {
    folder: PathBuf,
    lock: Arc<Lock>,
}

impl Cache {
    pub fn of(machine: &Machine) -> Self {
        Self { folder: machine.folders.cache.clone() }
    }

    /// A place to unpack what is not kept, such as firmware.
    pub fn scratch(&self) -> Result<Scratch, StoreError> {
        let folder = self.folder.join("work");
        Scratch::sweep(&folder);
        Scratch::beside(&folder.join("unused"))
    }

    /// Waits until no other process is using the download of `source`.
    pub fn slot(&self, source: &str, purpose: &str, job: &Job) -> Result<Slot, StoreError> {
        let name = short_hash(source);
        let lock = Lock::acquire(&self.folder.join("locks").join(format!("{name}.lock")), purpose, job)?;
        Ok(Slot { folder: self.folder.join("downloads").join(name), lock: Arc::new(lock) })
    }
}

impl Slot {
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// A slot for one large file of a folder.
    pub fn within(&self, name: &str) -> Self {
        Self { folder: self.folder.join(name), lock: self.lock.clone() }
    }

    /// Where a single file's bytes are.
    pub fn data(&self) -> PathBuf {
        self.folder.join("data")
    }

    /// `None` also for a record that cannot be read: the download is then simply made again.
    pub fn record(&self) -> Option<Download> {
        stored::read(&self.folder.join("download.json")).ok().flatten()
    }

    pub fn save(&self, download: &Download) -> Result<(), StoreError> {
        Ok(stored::write(&self.folder.join("download.json"), download)?)
    }

    pub fn empty(&self) -> Result<(), StoreError> {
        Ok(fs::remove_dir_all(&self.folder).or_else(files::ignore_absent).doing("remove", &self.folder)?)
    }
}
