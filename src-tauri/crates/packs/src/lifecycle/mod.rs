//! The functions through which a game asks for its asset packs, as Unreal's GooglePAD plugin has them, over Turnkey's
//! providers and store. Unlike Play's local testing, the network can be made metered or failing, and the storage full.
//!
//! A request returns at once, and one thread does the work in turn. A pack is whole or absent: it is built in scratch and
//! renamed into place. A game cycles through: look for the location; request the download; confirm a metered network if
//! asked; watch the status; look for the location again. `examples/cycle.rs` does that.

mod codes;
mod state;
mod worker;

use std::{
    collections::BTreeSet,
    path::PathBuf,
    sync::{Arc, Condvar, Mutex, MutexGuard},
    thread::JoinHandle,
};

pub use codes::{Confirmation, DownloadStatus, ErrorCode, StorageMethod};
use serde::Deserialize;
use ts_rs::TS;
use turnkey_host::{Control, Job, Problem, files, locked};
use turnkey_store::{Content, Receipt, Scratch};

use self::state::{Download, Kind, State};

/// Where a build's packs come from.
pub trait Supplier: Send + Sync {
    fn names(&self) -> Vec<String>;

    /// Asks the source; `None` if it cannot tell.
    fn size(&self, name: &str, control: &Control) -> Result<Option<u64>, Box<Problem>>;

    /// Puts the pack's checked files into `scratch`.
    fn fetch(&self, name: &str, scratch: &Scratch, job: &Job) -> Result<(Content, Receipt), Box<Problem>>;
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum Network {
    #[default]
    Unmetered,
    Metered,
    Failing,
}

/// A pack's download at one moment. It is read through the library, and lasts until it is released.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct StateHandle(u64);

/// The same, of where a pack is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct LocationHandle(u64);

pub struct AssetPacks {
    shared: Arc<Shared>,
    worker: Option<JoinHandle<()>>,
}

struct Shared {
    folder: PathBuf,
    supplier: Box<dyn Supplier>,
    offered: Vec<String>,
    metered_bytes: u64,
    state: Mutex<State>,
    changed: Condvar,
}

impl AssetPacks {
    /// Keeps each pack in a folder of its name below `folder`. A download above `metered_bytes` waits for Wi-Fi or consent.
    pub fn new(folder: PathBuf, supplier: Box<dyn Supplier>, metered_bytes: u64) -> Self {
        let is_usable = folder.ancestors().find(|path| path.exists()).is_some_and(|path| path.is_dir());
        let state =
            Mutex::new(State { refusal: (!is_usable).then_some(ErrorCode::InitializationFailed), ..State::default() });
        let shared = Arc::new(Shared {
            offered: supplier.names(),
            folder,
            supplier,
            metered_bytes,
            state,
            changed: Condvar::new(),
        });
        let for_worker = shared.clone();
        Self { worker: Some(std::thread::spawn(move || for_worker.work())), shared }
    }

    /// The packs that are offered or here.
    pub fn names(&self) -> Vec<String> {
        let here = files::names_in(&self.shared.folder).into_iter().filter(|name| self.shared.has(name));
        Vec::from_iter(here.chain(self.shared.offered.clone()).collect::<BTreeSet<_>>())
    }

    /// Finds out whether each pack can be had, and its size.
    pub fn request_info(&self, names: &[impl AsRef<str>]) -> ErrorCode {
        self.request(Kind::Info, names)
    }

    pub fn request_download(&self, names: &[impl AsRef<str>]) -> ErrorCode {
        self.request(Kind::Download, names)
    }

    /// Also ends a download of it.
    pub fn request_removal(&self, name: &str) -> ErrorCode {
        self.request(Kind::Removal, &[name])
    }

    /// What has arrived stays in the cache, so a later request goes on from there.
    pub fn cancel_download(&self, names: &[impl AsRef<str>]) -> ErrorCode {
        let cancel = |state: &mut State, names: Vec<String>| {
            state.cancel(&names).then_some(()).ok_or(ErrorCode::DownloadNotFound)
        };
        self.asking(names, cancel).err().unwrap_or(ErrorCode::NoError)
    }

    pub fn get_download_state(&self, name: &str) -> Result<StateHandle, ErrorCode> {
        self.asking(&[name], |state, _| {
            let mut download = state.download(name).clone();
            // Another process may have fetched or removed it.
            match download.status {
                status if status.is_busy() || status == DownloadStatus::RemovalFailed => {}
                _ if self.shared.has(name) => {
                    let on_disk = || Some(Receipt::read(&self.shared.folder.join(name)).ok()??.size);
                    let total = download.total.or_else(on_disk);
                    download = Download {
                        status: DownloadStatus::DownloadCompleted,
                        bytes: total.unwrap_or(0),
                        total,
                        failure: None,
                    };
                }
                DownloadStatus::DownloadCompleted => {
                    download = Download { status: DownloadStatus::NotInstalled, bytes: 0, ..download }
                }
                _ => {}
            }
            state.handles += 1;
            state.states.insert(StateHandle(state.handles), download);
            Ok(StateHandle(state.handles))
        })
    }

    /// `Unknown` for a pack that nothing has been asked of, and for a released handle.
    pub fn get_download_status(&self, handle: StateHandle) -> DownloadStatus {
        self.state().states.get(&handle).map_or(DownloadStatus::Unknown, |download| download.status)
    }

    pub fn get_bytes_downloaded(&self, handle: StateHandle) -> u64 {
        self.state().states.get(&handle).map_or(0, |download| download.bytes)
    }

    /// 0 while it is not known.
    pub fn get_total_bytes_to_download(&self, handle: StateHandle) -> u64 {
        self.state().states.get(&handle).and_then(|download| download.total).unwrap_or(0)
    }

    /// Why the last request failed: as a game would be told, and in full.
    pub fn get_failure(&self, handle: StateHandle) -> Option<(ErrorCode, Problem)> {
        self.state().states.get(&handle)?.failure.clone()
    }

    pub fn release_download_state(&self, handle: StateHandle) {
        self.state().states.remove(&handle);
    }

    /// `Unavailable` or `DownloadNotFound` means that it is not here.
    pub fn get_asset_pack_location(&self, name: &str) -> Result<LocationHandle, ErrorCode> {
        self.asking(&[name], |state, _| {
            if !self.shared.has(name) {
                return Err(ErrorCode::DownloadNotFound);
            }
            state.handles += 1;
            state.locations.insert(LocationHandle(state.handles), self.shared.folder.join(name));
            Ok(LocationHandle(state.handles))
        })
    }

    /// `StorageNotInstalled` once the pack has been removed, and `StorageUnknown` for a released handle.
    pub fn get_storage_method(&self, handle: LocationHandle) -> StorageMethod {
        let method = |folder: PathBuf| {
            if folder.is_dir() { StorageMethod::StorageFiles } else { StorageMethod::StorageNotInstalled }
        };
        self.get_assets_path(handle).map_or(StorageMethod::StorageUnknown, method)
    }

    pub fn get_assets_path(&self, handle: LocationHandle) -> Option<PathBuf> {
        self.state().locations.get(&handle).cloned()
    }

    pub fn release_asset_pack_location(&self, handle: LocationHandle) {
        self.state().locations.remove(&handle);
    }

    /// How many handles have not been released, for finding a leak.
    pub fn open_handles(&self) -> usize {
        let state = self.state();
        state.states.len() + state.locations.len()
    }

    /// Asks whether the downloads requested so far may use a metered network. The caller plays the dialog, and gives
    /// the user's word to [`AssetPacks::answer_cellular_data_confirmation`].
    pub fn show_cellular_data_confirmation(&self) -> ErrorCode {
        let mut state = self.state();
        let is_needed = state.network == Network::Metered && state.downloads().any(|request| !request.has_consent);
        match state.refusal {
            Some(refusal) => refusal,
            None if !is_needed => ErrorCode::NetworkUnrestricted,
            None => {
                state.confirmation = Some(Confirmation::ConfirmPending);
                ErrorCode::NoError
            }
        }
    }

    pub fn get_show_cellular_data_confirmation_status(&self) -> Confirmation {
        self.state().confirmation.unwrap_or(Confirmation::ConfirmUnknown)
    }

    /// After a refusal the downloads go on waiting for Wi-Fi.
    pub fn answer_cellular_data_confirmation(&self, approves: bool) -> ErrorCode {
        let mut state = self.state();
        if state.confirmation != Some(Confirmation::ConfirmPending) {
            return ErrorCode::InvalidRequest;
        }
        state.confirmation =
            Some(if approves { Confirmation::ConfirmUserApproved } else { Confirmation::ConfirmUserCanceled });
        state.downloads().for_each(|request| request.has_consent |= approves);
        self.shared.reconsider(&mut state);
        ErrorCode::NoError
    }

    /// It applies to a download that is under way too.
    pub fn set_network(&self, network: Network) {
        self.change_conditions(|state| state.network = network);
    }

    pub fn set_storage_full(&self, is_full: bool) {
        self.change_conditions(|state| state.is_storage_full = is_full);
    }

    /// Stops the work; from then on every request gives `InitializationNeeded`. Dropping does the same.
    pub fn shut_down(&mut self) {
        self.change_conditions(|state| state.refusal = Some(ErrorCode::InitializationNeeded));
        // Its panic has been printed already.
        let _ = self.worker.take().map(JoinHandle::join);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        locked(&self.shared.state)
    }

    fn change_conditions(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.state();
        change(&mut state);
        self.shared.reconsider(&mut state);
    }

    /// Runs `work` if all of `names` are packs of this build.
    fn asking<T>(
        &self,
        names: &[impl AsRef<str>],
        work: impl FnOnce(&mut State, Vec<String>) -> Result<T, ErrorCode>,
    ) -> Result<T, ErrorCode> {
        let (mut state, names) = (self.state(), names.iter().map(|name| name.as_ref().to_owned()).collect::<Vec<_>>());
        let Shared { offered, changed, .. } = &*self.shared;
        // A pack that is no longer offered still has a state to read once it has been removed.
        let is_known = |name: &String| self.shared.can_have(name) || state.packs.contains_key(name);
        match state.refusal {
            Some(refusal) => Err(refusal),
            None if names.is_empty() || !names.iter().all(|name| crate::is_name(name)) => {
                Err(ErrorCode::InvalidRequest)
            }
            None if names.iter().all(is_known) => work(&mut state, names).inspect(|_| changed.notify_all()),
            None => Err(if offered.is_empty() { ErrorCode::AppUnavailable } else { ErrorCode::Unavailable }),
        }
    }

    fn request(&self, kind: Kind, names: &[impl AsRef<str>]) -> ErrorCode {
        let queued = self.asking(names, |state, mut names| {
            names.sort();
            names.dedup();
            if kind == Kind::Removal {
                state.cancel(&names);
            } else if !names.iter().all(|name| self.shared.can_have(name)) {
                return Err(ErrorCode::Unavailable);
            }
            state.enqueue(kind, names.into(), |name| self.shared.has(name));
            Ok(())
        });
        queued.err().unwrap_or(ErrorCode::NoError)
    }
}

impl Drop for AssetPacks {
    fn drop(&mut self) {
        self.shut_down();
    }
}

impl Shared {
    fn can_have(&self, name: &str) -> bool {
        self.offered.iter().any(|offered| offered == name) || self.has(name)
    }

    fn has(&self, name: &str) -> bool {
        crate::is_name(name) && Receipt::path(&self.folder.join(name)).is_file()
    }
}
