//! Everything that the manifests offer, judged for one engine.

mod assemble;
mod chain;
mod choice;
mod expand;
mod names;
mod survey;
mod walk;

use std::{
    collections::{BTreeMap, HashSet},
    sync::{Arc, Mutex, atomic::AtomicUsize},
};

pub use chain::{ManifestNode, ManifestState};
pub(crate) use choice::Judge;
use rayon::prelude::*;
use serde::Serialize;
use ts_rs::TS;
use turnkey_host::{Diagnostic, Location, PackageType, Scheme, locked, secret::Redactor, text};
use turnkey_manifest::{Installer, Variables};
use turnkey_providers::Providers;
pub(crate) use walk::only_match;

use self::{assemble::identity, expand::Expander, names::Names};
use crate::{Error, Session, fetch::Access};

/// Asks for the entries that name no platform.
pub(crate) const NO_PLATFORM: &str = "";

#[derive(Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Catalog {
    /// By platform, then from the highest version down.
    pub packages: Vec<Package>,
    pub manifests: Vec<ManifestNode>,
    pub stale: Vec<StaleSource>,
    /// The platforms that have no valid package, and that an install sets up from public addresses instead.
    pub public_platforms: Vec<String>,
    /// Notes among them are for those who ask, as `turnkey check` does.
    pub diagnostics: Vec<Diagnostic>,
    #[serde(skip)]
    pub(crate) variables: Arc<Variables>,
    #[serde(skip)]
    pub(crate) access: Access,
}

/// A server that was not asked or did not answer, so that its part of the catalog is from an earlier run.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct StaleSource {
    pub server: String,
    pub cached_at: String,
    /// `None` when offline.
    pub reason: Option<String>,
}

#[derive(Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Package {
    pub platforms: Vec<String>,
    #[serde(rename = "type")]
    pub package_type: PackageType,
    pub version: String,
    pub version_number: Option<u64>,
    pub name: String,
    pub project: Option<String>,
    /// `AllowedFlashDeviceTypes`, as written.
    pub device_types: String,
    /// What would be fetched.
    pub source: String,
    /// What is tried, in order, if that fails.
    pub mirrors: Vec<String>,
    pub manifest: String,
    pub size: Option<u64>,
    /// When its server last answered, if this is that answer.
    pub cached_at: Option<String>,
    pub valid: bool,
    pub preferred: bool,
    pub installed: bool,
    /// Why it is preferred, or why it is not valid.
    pub reason: Option<String>,
    /// The source and the mirrors, with their secrets.
    #[serde(skip)]
    pub(crate) origins: Vec<Origin>,
}

/// One place to fetch a package from.
#[derive(Clone)]
pub(crate) struct Origin {
    pub location: Location,
    pub is_literal: bool,
    pub sha256: Option<String>,
    pub installer: Option<Installer>,
    pub pin: Option<Pin>,
}

/// The hash that a package must have, file or folder, whatever its source says now.
#[derive(Clone)]
pub(crate) struct Pin {
    pub sha256: String,
    pub authority: &'static str,
}

impl Package {
    /// A package that no manifest offers, for the caller to name.
    pub(crate) fn at(location: Location, installer: Option<Installer>, redactor: &Redactor) -> Self {
        let (platforms, version, version_number, name, project, device_types) = Default::default();
        let (mirrors, manifest, size, cached_at, installed, reason) = Default::default();
        let source = redactor.masked(&location);
        let origins = vec![Origin { location, is_literal: false, sha256: None, installer, pin: None }];
        Self {
            platforms,
            package_type: PackageType::Full,
            version,
            version_number,
            name,
            project,
            device_types,
            source,
            mirrors,
            manifest,
            size,
            cached_at,
            valid: true,
            preferred: true,
            installed,
            reason,
            origins,
        }
    }

    pub(crate) fn pin(&self) -> Option<&Pin> {
        self.origins.first()?.pin.as_ref()
    }

    pub fn is_for(&self, platform: &str) -> bool {
        self.platforms.iter().any(|name| text::same_ignoring_case(name, platform))
    }
}

impl Catalog {
    pub fn offers<'a>(&'a self, platform: &'a str) -> impl Iterator<Item = &'a Package> {
        self.packages.iter().filter(move |package| package.is_for(platform))
    }
}

impl Session {
    /// The packages for the platforms named, or for all.
    pub fn catalog(&self, platforms: &[String]) -> Catalog {
        self.gather(platforms, self.selection.offline, None).0
    }

    /// The same, for a window. `on_partial` first gets what is local or cached, then more as each server answers.
    pub fn catalog_as_it_arrives(&self, platforms: &[String], on_partial: &(dyn Fn(&Catalog) + Sync)) -> Catalog {
        let (mut known, used_remote) = self.gather(platforms, true, None);
        if !used_remote || self.selection.offline {
            return known;
        }
        // No server has failed yet.
        known.stale.clear();
        known.diagnostics.retain(|diagnostic| !matches!(&*diagnostic.code, "offline" | "stale-catalog"));
        known.manifests.retain(|node| node.state != ManifestState::Failed);
        on_partial(&known);
        let with_cached = |mut partial: Catalog| {
            let arrived: HashSet<_> = partial.packages.iter().map(identity).collect();
            let awaited = known
                .packages
                .iter()
                .filter(|package| package.cached_at.is_some() && !arrived.contains(&identity(package)));
            partial.packages.extend(awaited.map(|package| Package {
                valid: package.platforms.is_empty(),
                preferred: false,
                ..package.clone()
            }));
            partial
                .packages
                .iter_mut()
                .filter(|package| package.valid)
                .for_each(|package| (package.preferred, package.reason) = (false, None));
            partial.packages = self.judge_all(partial.packages, &mut Vec::new());
            on_partial(&partial);
        };
        self.gather(platforms, false, Some(&with_cached)).0
    }

    /// Also tells whether any part of the catalog is on a server.
    fn gather(
        &self,
        platforms: &[String],
        offline: bool,
        on_partial: Option<&(dyn Fn(Catalog) + Sync)>,
    ) -> (Catalog, bool) {
        let chain = self.read_chain_through(Providers::new(&self.machine, offline));
        let names = Names::new(self, platforms);
        let expander = Expander { session: self, chain: &chain, names: &names, used: AtomicUsize::new(0) };
        let sources: Vec<_> =
            chain.files.iter().flat_map(|file| file.file_sources.iter().map(move |written| (file, written))).collect();
        let done = Mutex::new(BTreeMap::new());
        let expand = |index: usize| {
            let expansion = expander.expand(sources[index].0, sources[index].1);
            let is_news = expansion
                .found
                .first()
                .is_some_and(|found| found.is_listed && found.entry.source.scheme() != Scheme::File);
            let mut done = locked(&done);
            done.insert(index, expansion);
            if let Some(on_partial) = on_partial.filter(|_| is_news && done.len() < sources.len()) {
                on_partial(self.assemble(&chain, &names, done.values()));
            }
        };
        if !offline && Scheme::ALL.into_iter().any(|scheme| scheme != Scheme::File && chain.mentions(scheme)) {
            turnkey_providers::with_many_requests(|| {
                (0..sources.len()).into_par_iter().with_max_len(1).for_each(expand)
            });
        } else {
            (0..sources.len()).for_each(expand);
        }
        chain.providers.remember();
        let catalog = self.assemble(&chain, &names, locked(&done).values());
        // Freeing a large catalog's entries takes as long as judging them, and nobody need wait for it.
        let entries: Vec<_> =
            std::mem::take(&mut *locked(&done)).into_values().map(|expansion| expansion.found).collect();
        if catalog.packages.len() > assemble::WORTH_A_THREAD {
            rayon::spawn(move || drop(entries));
        }
        (catalog, chain.providers.used_remote())
    }

    pub(crate) fn judge(&self, platform: &str) -> Result<Judge, Error> {
        let platform = self.platforms.get(platform);
        Ok(Judge { requirement: self.requirement(&*platform)?, platform })
    }
}
