//! What the callers and the worker share under one lock: the queue of requests, and what is known of each pack.

use std::{
    collections::{HashMap, VecDeque},
    path::PathBuf,
    sync::Arc,
};

use turnkey_host::{Control, Problem};

use super::{Confirmation, DownloadStatus, ErrorCode, LocationHandle, Network, StateHandle};

#[derive(Default)]
pub(super) struct State {
    /// Why nothing can be asked, if nothing can.
    pub refusal: Option<ErrorCode>,
    pub network: Network,
    pub is_storage_full: bool,
    pub confirmation: Option<Confirmation>,
    pub packs: HashMap<String, Download>,
    pub queue: VecDeque<Request>,
    /// The request that the worker has, and what stops it.
    pub current: Option<(Request, Control)>,
    pub handles: u64,
    pub states: HashMap<StateHandle, Download>,
    pub locations: HashMap<LocationHandle, PathBuf>,
}

#[derive(Debug, Clone)]
pub(super) struct Download {
    pub status: DownloadStatus,
    pub bytes: u64,
    pub total: Option<u64>,
    pub failure: Option<(ErrorCode, Problem)>,
}

#[derive(Debug, Clone)]
pub(super) struct Request {
    pub name: String,
    pub kind: Kind,
    /// The packs that were asked for in the same call, whose sizes count together on a metered network.
    pub batch: Arc<[String]>,
    /// Until the source has been asked for those sizes, a metered network is no reason to wait.
    pub is_measured: bool,
    pub has_consent: bool,
    pub is_cancelled: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Info,
    Download,
    Removal,
}

impl State {
    /// Passes over each pack for which the request would change nothing.
    pub fn enqueue(&mut self, kind: Kind, batch: Arc<[String]>, is_here: impl Fn(&str) -> bool) {
        for name in batch.iter() {
            let is_needless = match self.last_request(name) {
                Some(last) => last == kind || kind == Kind::Info,
                None => kind != Kind::Removal && is_here(name),
            };
            if is_needless {
                continue;
            }
            self.queue.push_back(Request {
                name: name.clone(),
                kind,
                batch: batch.clone(),
                is_measured: false,
                has_consent: false,
                is_cancelled: false,
            });
            let download = self.download(name);
            download.status = kind.pending();
            download.failure = None;
        }
    }

    /// Whether any of them was being downloaded, or was about to be.
    pub fn cancel(&mut self, names: &[String]) -> bool {
        let is_named = |request: &Request| request.kind == Kind::Download && names.contains(&request.name);
        let (cancelled, kept): (Vec<_>, Vec<_>) = self.queue.drain(..).partition(is_named);
        self.queue = kept.into();
        for Request { name, .. } in &cancelled {
            // A removal that was asked for before it still goes ahead.
            self.download(name).status =
                self.last_request(name).map_or(DownloadStatus::DownloadCanceled, Kind::pending);
        }
        let Some((request, control)) = self.current.as_mut().filter(|(request, _)| is_named(request)) else {
            return !cancelled.is_empty();
        };
        request.is_cancelled = true;
        control.cancel();
        true
    }

    /// Of those that are yet to be finished.
    pub fn last_request(&self, name: &str) -> Option<Kind> {
        let mut all = self.current.iter().map(|(request, _)| request).chain(&self.queue);
        all.rfind(|request| request.name == name && !request.is_cancelled).map(|request| request.kind)
    }

    pub fn download(&mut self, name: &str) -> &mut Download {
        self.packs.entry(name.to_owned()).or_insert(Download {
            status: DownloadStatus::Unknown,
            bytes: 0,
            total: None,
            failure: None,
        })
    }

    pub fn downloads(&mut self) -> impl Iterator<Item = &mut Request> {
        let all = self.current.iter_mut().map(|(request, _)| request).chain(&mut self.queue);
        all.filter(|request| request.kind == Kind::Download && !request.is_cancelled)
    }
}

impl Kind {
    pub fn pending(self) -> DownloadStatus {
        match self {
            Self::Info => DownloadStatus::InfoPending,
            Self::Download => DownloadStatus::DownloadPending,
            Self::Removal => DownloadStatus::RemovalPending,
        }
    }
}
