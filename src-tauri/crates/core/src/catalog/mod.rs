//! Everything that the manifests offer, judged for one engine.

mod chain;
mod choice;
mod expand;
mod names;
mod survey;
mod walk;

use std::{
    collections::{BTreeMap, HashMap, HashSet, hash_map},
    sync::{Arc, Mutex, atomic::AtomicUsize},
};

pub use chain::{ManifestNode, ManifestState};
pub(crate) use choice::Judge;
use rayon::prelude::*;
use serde::Serialize;
use ts_rs::TS;
use turnkey_host::{Diagnostic, Location, PackageType, Scheme, Severity, locked, secret::Redactor, text};
use turnkey_manifest::{Installer, Variables};
use turnkey_platforms::Version;
use turnkey_providers::{Providers, Stale};
pub(crate) use walk::only_match;

use self::{
    chain::Chain,
    expand::{Expander, Expansion, Found},
    names::Names,
};
use crate::{Error, Outlook, Session, fetch::Access};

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
        (catalog, chain.providers.used_remote())
    }

    pub(crate) fn judge(&self, platform: &str) -> Result<Judge, Error> {
        let platform = self.platforms.get(platform);
        Ok(Judge { requirement: self.requirement(&*platform)?, platform })
    }

    fn assemble<'a>(
        &self,
        chain: &Chain,
        names: &Names,
        expansions: impl Iterator<Item = &'a Expansion<'a>>,
    ) -> Catalog {
        let stale = chain.providers.stale();
        let cached_at = |location: &Location| {
            stale.iter().find(|stale| stale.server == Stale::server_of(location)).map(|stale| stale.since.to_string())
        };
        let mut diagnostics = [&self.definition_errors[..], &chain.diagnostics].concat();
        let mut packages: Vec<Package> = Vec::new();
        let (mut places, mut unknown) = (HashMap::new(), HashSet::new());
        for expansion in expansions {
            diagnostics.extend(expansion.diagnostics.iter().cloned());
            let manifest = chain.redactor.masked(&expansion.file.location);
            for found in expansion.found.iter().filter(|found| names.wants(&found.entry.platforms)) {
                for name in found.entry.platforms.iter().filter(|name| !names.is_known(name) && unknown.insert(*name)) {
                    diagnostics.push(self.unknown_platform(name).at(&expansion.file.location, expansion.line));
                }
                let cached_at = cached_at(&expansion.file.location)
                    .or_else(|| cached_at(&found.entry.source).filter(|_| found.is_listed));
                let package = Package { cached_at, ..package(found, names, &manifest, &chain.redactor) };
                match places.entry(identity(&package)) {
                    hash_map::Entry::Occupied(place) => add_mirror(&mut packages[*place.get()], package),
                    hash_map::Entry::Vacant(place) => {
                        place.insert(packages.len());
                        packages.push(package);
                    }
                }
            }
        }
        let packages = self.judge_all(packages, &mut diagnostics);
        diagnostics.extend(stale.iter().map(stale_warning));
        let mut seen = HashSet::new();
        diagnostics.retain(|diagnostic| seen.insert(diagnostic.clone()));
        let mut catalog = Catalog {
            public_platforms: Vec::new(),
            packages,
            manifests: chain
                .nodes
                .iter()
                .map(|node| ManifestNode {
                    location: chain.redactor.masked(&node.location),
                    cached_at: Location::parse(&node.location, &Location::from_path(&self.machine.working_dir))
                        .ok()
                        .and_then(|location| cached_at(&location)),
                    ..node.clone()
                })
                .collect(),
            diagnostics: diagnostics.into_iter().map(|diagnostic| chain.redactor.diagnostic(diagnostic)).collect(),
            variables: Arc::new(chain.variables.clone()),
            access: Access {
                options: chain.providers.options(),
                redactor: chain.redactor.clone(),
                offline: self.selection.offline,
            },
            stale: stale
                .into_iter()
                .map(|Stale { server, since, reason }| StaleSource { server, cached_at: since.to_string(), reason })
                .collect(),
        };
        let goes_public = |name: &&str| {
            names.wants(&[(*name).to_owned()])
                && self.judge(name).is_ok_and(|judge| self.goes_public(&judge, &catalog, &Default::default()))
        };
        catalog.public_platforms =
            ["Android", "Linux", "LinuxArm64"].into_iter().filter(goes_public).map(str::to_owned).collect();
        catalog
    }

    fn unknown_platform(&self, name: &str) -> Diagnostic {
        let message =
            format!("`{name}` is not a platform that the engine knows; it is kept as one of the studio's own");
        let hint = self.platforms.suggest(name).map(|nearest| format!("did you mean `{nearest}`?"));
        Diagnostic { hint, ..Diagnostic::warning("unknown-platform", message) }
    }

    /// Marks what is valid, preferred and installed, and sorts.
    fn judge_all(&self, mut packages: Vec<Package>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Package> {
        let mut by_platform: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, package) in packages.iter().enumerate() {
            package.platforms.iter().for_each(|name| by_platform.entry(name.to_lowercase()).or_default().push(index));
        }
        let mut by_platform: Vec<_> = by_platform.into_iter().collect();
        by_platform.sort();
        let snapshot = self.snapshot(Outlook::Activated);
        let mut versions: Vec<Option<Version>> = vec![None; packages.len()];
        for (name, indexes) in &by_platform {
            let judge = match self.judge(name) {
                Ok(judge) => judge,
                Err(error) => {
                    diagnostics.push(Diagnostic::of(Severity::Error, &error));
                    continue;
                }
            };
            let present = self.present_sdks(&judge, &snapshot);
            for &index in indexes {
                let package = &mut packages[index];
                versions[index] = versions[index].take().or_else(|| judge.version(package));
                package.version_number = versions[index].as_ref().map(Version::number);
                package.installed |= present.iter().any(|(kind, version)| {
                    *kind == package.package_type && text::same_ignoring_case(version, &package.version)
                });
                if !package.valid {
                    package.reason = judge.objection(package);
                    package.valid = package.reason.is_none();
                }
            }
            let preferred = judge.preferred(indexes.iter().map(|&index| &packages[index]), false);
            if let Some(index) = preferred.and_then(|package| packages.element_offset(package)) {
                let package = &mut packages[index];
                package.preferred = true;
                package.reason = Some(match package.package_type {
                    PackageType::AutoSdk => {
                        "The AutoSDK for this engine, which switches with the engine by itself".to_owned()
                    }
                    _ => "The highest version that this engine can use".to_owned(),
                });
            }
        }
        let mut sorted: Vec<_> = versions.into_iter().zip(packages).collect();
        sorted.sort_by(|(a_version, a), (b_version, b)| {
            let by_text = || {
                if a_version.is_none() {
                    text::natural_order(&b.version, &a.version)
                } else {
                    std::cmp::Ordering::Equal
                }
            };
            let group = |package: &Package| (!package.package_type.is_installable()).then_some(package.package_type);
            (a.platforms.is_empty(), a.platforms.first(), group(a), b_version)
                .cmp(&(b.platforms.is_empty(), b.platforms.first(), group(b), a_version))
                .then_with(by_text)
                .then(a.package_type.cmp(&b.package_type))
        });
        sorted.into_iter().map(|(_, package)| package).collect()
    }
}

fn package(
    Found { entry, size, is_literal, .. }: &Found,
    names: &Names,
    manifest: &str,
    redactor: &Redactor,
) -> Package {
    let origin = Origin {
        location: entry.source.clone(),
        is_literal: *is_literal,
        sha256: entry.sha256.clone(),
        installer: entry.installer.clone(),
        pin: None,
    };
    Package {
        platforms: names.resolve(&entry.platforms),
        package_type: entry.package_type,
        version: entry.version.clone(),
        version_number: None,
        name: redactor.masked(&entry.name),
        project: entry.project.clone(),
        device_types: entry.device_types.clone(),
        source: redactor.masked(&entry.source),
        mirrors: Vec::new(),
        manifest: manifest.to_owned(),
        size: *size,
        cached_at: None,
        valid: entry.platforms.is_empty(),
        preferred: false,
        installed: false,
        reason: None,
        origins: vec![origin],
    }
}

/// What two entries share when they are one package. Firmware for other kits and helper files of other names are not.
fn identity(package: &Package) -> (PackageType, String) {
    let mut platforms: Vec<_> = package.platforms.iter().map(String::as_str).collect();
    platforms.sort_unstable();
    let distinction = match package.package_type {
        PackageType::Flash => [package.device_types.as_str(), ""],
        PackageType::Misc | PackageType::Build => [package.name.as_str(), package.project.as_deref().unwrap_or("")],
        _ => ["", ""],
    };
    (
        package.package_type,
        [&platforms.join(","), &package.version, distinction[0], distinction[1]].join("\0").to_lowercase(),
    )
}

fn add_mirror(package: &mut Package, other: Package) {
    for origin in other.origins {
        if package.origins.iter().all(|known| known.location != origin.location) {
            package.origins.push(origin);
            package.mirrors.push(other.source.clone());
        }
    }
}

fn stale_warning(Stale { server, since, reason }: &Stale) -> Diagnostic {
    let age = text::age(jiff::Timestamp::now().as_second().saturating_sub(since.as_second()).try_into().unwrap_or(0));
    let why = reason.as_deref().unwrap_or("no server may be asked");
    Diagnostic::warning("stale-catalog", format!("{why}; what is shown from there is {age} old")).in_file(server)
}
