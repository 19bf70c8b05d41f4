//! Downloads, whole or partial. Each source has a slot, which one process at a time may use.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::SystemTime,
};

use serde::{Deserialize, Serialize};
use turnkey_host::{
    IoContext, Job, Machine,
    files::{self, Lock},
    stored::{self, Stored},
};

use walkdir::WalkDir;

use crate::{Scratch, StoreError, short_hash};

const RECORD: &str = "download.json";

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

    pub fn size(&self) -> u64 {
        self.downloads().iter().map(|(_, size, _)| size).sum()
    }

    /// Removes the downloads that were used longest ago until the rest fit `limit`, and returns the bytes freed. One
    /// that a process is using stays.
    pub fn trim(&self, limit: u64) -> Result<u64, StoreError> {
        Scratch::sweep(&self.folder.join("work"));
        files::sweep_drafts(&self.folder);
        let downloads = self.downloads();
        let (total, mut freed) = (downloads.iter().map(|(_, size, _)| size).sum::<u64>(), 0);
        for (_, size, name) in downloads {
            if total - freed > limit
                && let Some(lock) = Lock::try_acquire(&self.lock_path(&name), "clearing the cache")?
            {
                self.slot_of(&name, lock).empty()?;
                freed += size;
            }
        }
        Ok(freed)
    }

    /// When each was last used, its size and its name; the oldest first.
    fn downloads(&self) -> Vec<(Option<SystemTime>, u64, String)> {
        let folder = self.folder.join("downloads");
        let describe = |name: String| {
            let files =
                WalkDir::new(folder.join(&name)).into_iter().flatten().filter_map(|entry| entry.metadata().ok());
            let used = fs::metadata(folder.join(&name).join(RECORD)).and_then(|record| record.modified()).ok();
            (used, files.filter(fs::Metadata::is_file).map(|file| file.len()).sum(), name)
        };
        let mut downloads: Vec<_> = files::names_in(&folder).into_iter().map(describe).collect();
        downloads.sort();
        downloads
    }

    fn lock_path(&self, name: &str) -> PathBuf {
        self.folder.join("locks").join(format!("{name}.lock"))
    }

    fn slot_of(&self, name: &str, lock: Lock) -> Slot {
        Slot { folder: self.folder.join("downloads").join(name), lock: Arc::new(lock) }
    }

    /// Waits until no other process is using the download of `source`.
    pub fn slot(&self, source: &str, purpose: &str, job: &Job) -> Result<Slot, StoreError> {
        let name = short_hash(source);
        let slot = self.slot_of(&name, Lock::acquire(&self.lock_path(&name), purpose, job)?);
        files::sweep_drafts(&slot.folder);
        Ok(slot)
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
        stored::read(&self.folder.join(RECORD)).ok().flatten()
    }

    pub fn save(&self, download: &Download) -> Result<(), StoreError> {
        Ok(stored::write(&self.folder.join(RECORD), download)?)
    }

    pub fn empty(&self) -> Result<(), StoreError> {
        Ok(fs::remove_dir_all(&self.folder).or_else(files::ignore_absent).doing("remove", &self.folder)?)
    }
}
