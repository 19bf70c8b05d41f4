//! The functions through which a game asks for its asset packs, as Unreal's GooglePAD plugin has them, over Turnkey's
//! providers and store. Unlike Play's local testing, the network can be made metered or failing, and the storage full.
//!
//! A request returns at once, and one thread does the work in turn. A pack is whole or absent: it is built in scratch and
//! renamed into place. A game cycles through: look for the location; request the download; confirm a metered network if
//! asked; watch the status; look for the location again. `examples/cycle.rs` does that.

mod codes;
mod worker;

use std::{
    collections::{HashMap, VecDeque},
    path::PathBuf,
    sync::{Arc, Condvar, Mutex, MutexGuard},
    thread::JoinHandle,
};

pub use codes::{Confirmation, DownloadStatus, ErrorCode, StorageMethod};
use serde::Deserialize;
use ts_rs::TS;
use turnkey_host::{Control, Job, Problem, files, locked};
use turnkey_store::{Content, Receipt, Scratch};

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

#[derive(Default)]
struct State {
    /// Why nothing can be asked, if nothing can.
    refusal: Option<ErrorCode>,
    network: Network,
    is_storage_full: bool,
    confirmation: Option<Confirmation>,
    packs: HashMap<String, Download>,
    queue: VecDeque<Request>,
    /// The request that the worker has, and what stops it.
    current: Option<(Request, Control)>,
    handles: u64,
    states: HashMap<StateHandle, Download>,
    locations: HashMap<LocationHandle, PathBuf>,
}

#[derive(Debug, Clone)]
struct Download {
    status: DownloadStatus,
    bytes: u64,
    total: Option<u64>,
    failure: Option<(ErrorCode, Problem)>,
}

#[derive(Debug, Clone)]
struct Request {
    name: String,
    kind: Kind,
    /// The packs that were asked for in the same call, whose sizes count together on a metered network.
    batch: Arc<[String]>,
    has_consent: bool,
    is_cancelled: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Info,
    Download,
    Removal,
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
        Vec::from_iter(here.chain(self.shared.offered.clone()).collect::<std::collections::BTreeSet<_>>())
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
        let _ = self.cancel_download(&[name]);
        self.request(Kind::Removal, &[name])
    }

    /// What has arrived stays in the cache, so a later request goes on from there.
    pub fn cancel_download(&self, names: &[impl AsRef<str>]) -> ErrorCode {
        self.asking(names, |state, names| {
            let is_named = |request: &Request| request.kind == Kind::Download && names.contains(&request.name);
            let running = state.current.as_mut().filter(|(request, _)| is_named(request));
            let was_running =
                running.map(|(request, control)| (request.is_cancelled = true, control.cancel())).is_some();
            let (cancelled, kept): (Vec<_>, Vec<_>) = state.queue.drain(..).partition(is_named);
            state.queue = kept.into();
            cancelled
                .iter()
                .for_each(|request| state.download(&request.name).status = DownloadStatus::DownloadCanceled);
            if was_running || !cancelled.is_empty() { Ok(()) } else { Err(ErrorCode::DownloadNotFound) }
        })
        .err()
        .unwrap_or(ErrorCode::NoError)
    }

    pub fn get_download_state(&self, name: &str) -> Result<StateHandle, ErrorCode> {
        self.asking(&[name], |state, _| {
            let mut download = state.download(name).clone();
            // Another process may have fetched or removed it.
            match (Receipt::read(&self.shared.folder.join(name)).ok().flatten(), download.status) {
                (_, status) if status.is_busy() || status == DownloadStatus::RemovalFailed => {}
                (Some(receipt), _) => {
                    let total = download.total.unwrap_or(receipt.size);
                    download = Download {
                        status: DownloadStatus::DownloadCompleted,
                        bytes: total,
                        total: Some(total),
                        failure: None,
                    };
                }
                (None, DownloadStatus::DownloadCompleted) => {
                    (download.status, download.bytes) = (DownloadStatus::NotInstalled, 0)
                }
                (None, _) => {}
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
            None => (state.confirmation = Some(Confirmation::ConfirmPending), ErrorCode::NoError).1,
        }
    }

    pub fn get_show_cellular_data_confirmation_status(&self) -> Confirmation {
        self.state().confirmation.unwrap_or(Confirmation::ConfirmUnknown)
    }

    /// After a refusal the downloads go on waiting for Wi-Fi.
    pub fn answer_cellular_data_confirmation(&self, approves: bool) -> ErrorCode {
        if self.get_show_cellular_data_confirmation_status() != Confirmation::ConfirmPending {
            return ErrorCode::InvalidRequest;
        }
        self.change_conditions(|state| {
            state.confirmation =
                Some(if approves { Confirmation::ConfirmUserApproved } else { Confirmation::ConfirmUserCanceled });
            state.downloads().for_each(|request| request.has_consent |= approves);
        });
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
        let is_known = |name: &String| offered.contains(name) || self.shared.has(name);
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
            let batch: Arc<[String]> = names.into();
            for name in batch.iter() {
                let mut earlier = state
                    .current
                    .iter()
                    .map(|(request, _)| request)
                    .chain(&state.queue)
                    .filter(|it| it.name == *name && !it.is_cancelled);
                let is_needless = match (earlier.next_back().map(|request| request.kind), kind) {
                    (Some(last), _) => last == kind || kind == Kind::Info,
                    (None, Kind::Info | Kind::Download) => self.shared.has(name),
                    (None, Kind::Removal) => false,
                };
                if !is_needless {
                    state.queue.push_back(Request {
                        name: name.clone(),
                        kind,
                        batch: batch.clone(),
                        has_consent: false,
                        is_cancelled: false,
                    });
                    let download = state.download(name);
                    (download.status, download.failure) = (kind.pending(), None);
                }
            }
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

impl Kind {
    fn pending(self) -> DownloadStatus {
        match self {
            Self::Info => DownloadStatus::InfoPending,
            Self::Download => DownloadStatus::DownloadPending,
            Self::Removal => DownloadStatus::RemovalPending,
        }
    }
}

impl State {
    fn download(&mut self, name: &str) -> &mut Download {
        self.packs.entry(name.to_owned()).or_insert(Download {
            status: DownloadStatus::Unknown,
            bytes: 0,
            total: None,
            failure: None,
        })
    }

    fn downloads(&mut self) -> impl Iterator<Item = &mut Request> {
        self.current
            .iter_mut()
            .map(|(request, _)| request)
            .chain(&mut self.queue)
            .filter(|it| it.kind == Kind::Download)
    }
}

impl Shared {
    fn has(&self, name: &str) -> bool {
        crate::is_name(name) && Receipt::path(&self.folder.join(name)).is_file()
    }
}
