//! Where manifests and packages are read from. A new provider implements [`Provider`] and adds a line to
//! [`Providers::new`].
//!
//! Every call blocks. The async runtime, TLS and the keychain start only when a request needs them.

pub mod drive;
mod error;
mod file;
mod memo;
mod net;
mod options;
pub mod perforce;
mod provider;
mod recall;
mod retry;
mod smb;
mod web;

use std::sync::{Arc, OnceLock};

pub use error::{NetworkFault, ProviderError};
pub use options::Options;
pub use provider::{BatchSink, FileKind, Filter, Item, Provider, Ranges, Sink, Span};
pub use recall::Stale;
pub use retry::Retry;
use turnkey_host::{Location, Machine, Scheme};
pub use web::is_web_page;

use crate::{
    drive::Drive,
    file::FileProvider,
    net::Network,
    options::SharedOptions,
    perforce::Perforce,
    recall::{Recall, Recalling},
    web::Web,
};

/// The providers for one piece of work. Each question is put to a server once, so new work makes a new one.
#[derive(Clone)]
pub struct Providers {
    file: Arc<FileProvider>,
    remote: Vec<(Scheme, Arc<dyn Provider>)>,
    pub drive: Arc<Drive>,
    pub perforce: Arc<Perforce>,
    options: SharedOptions,
    recall: Arc<Recall>,
}

impl Providers {
    /// `offline`, they answer only from what earlier runs were told.
    pub fn new(machine: &Machine, offline: bool) -> Self {
        let options = SharedOptions::default();
        let recall = Arc::new(Recall::new(machine, offline, options.clone()));
        let recalling =
            |provider: Arc<dyn Provider>| Arc::new(Recalling { provider, recall: recall.clone() }) as Arc<dyn Provider>;
        let network = Arc::new(Network::new(options.clone()));
        let (file, perforce) =
            (Arc::new(FileProvider::new(machine)), Arc::new(Perforce::new(machine, options.clone())));
        let web = recalling(Arc::new(Web(network.clone())));
        let mut remote =
            vec![(Scheme::Https, web.clone()), (Scheme::Http, web), (Scheme::Perforce, recalling(perforce.clone()))];
        // Drive's credentials may lie on any other provider. They are secrets, so they are read past the cache.
        let mut others = vec![(Scheme::File, file.clone() as Arc<dyn Provider>)];
        if !offline {
            let web = Arc::new(Web(network.clone()));
            others.extend([
                (Scheme::Https, web.clone() as Arc<dyn Provider>),
                (Scheme::Http, web),
                (Scheme::Perforce, perforce.clone()),
            ]);
        }
        let drive = Arc::new(Drive::new(machine, network, options.clone(), others));
        remote.push((Scheme::GoogleDrive, recalling(drive.clone())));
        Self { file, remote, drive, perforce, options, recall }
    }

    /// Manifests set options as they are read, so these can change along the way.
    pub fn configure(&self, options: Options) {
        self.options.set(options);
    }

    pub fn options(&self) -> Options {
        self.options.get()
    }

    pub fn of(&self, location: &Location) -> &dyn Provider {
        let remote = self.remote.iter().find(|(scheme, _)| *scheme == location.scheme());
        remote.map_or(&*self.file, |(_, provider)| &**provider)
    }

    /// Whether any question went to a server, or would have.
    pub fn used_remote(&self) -> bool {
        self.recall.was_used()
    }

    /// The servers whose answers came from an earlier run.
    pub fn stale(&self) -> Vec<Stale> {
        self.recall.stale()
    }

    /// Keeps the servers' answers for a later run that cannot reach them.
    pub fn remember(&self) {
        self.recall.save();
    }
}

/// Runs `work` where rayon's parallel iterators have enough threads to wait on many requests at once.
pub fn with_many_requests<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    const REQUESTS: usize = 32;
    static POOL: OnceLock<Option<rayon::ThreadPool>> = OnceLock::new();
    match POOL.get_or_init(|| rayon::ThreadPoolBuilder::new().num_threads(REQUESTS).build().ok()) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
