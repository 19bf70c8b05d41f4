//! Everything that the manifests offer, judged for one engine.

mod chain;
mod choice;
mod expand;
mod names;
mod walk;

use std::{
    collections::{HashMap, HashSet, hash_map},
    sync::{Arc, atomic::AtomicUsize},
};

pub use chain::{ManifestNode, ManifestState};
pub(crate) use choice::Judge;
use serde::Serialize;
use ts_rs::TS;
use turnkey_host::{Diagnostic, Location, PackageType, Severity, secret::Redactor, text};
use turnkey_manifest::{Installer, Variables};
use turnkey_platforms::Version;

use self::{
    chain::Chain,
    expand::{Expander, Expansion, Found},
    names::Names,
};
use crate::{Error, Outlook, Session};

#[derive(Clone, Serialize, TS)]
pub struct Catalog {
    /// By platform, then from the highest version down.
    pub packages: Vec<Package>,
    pub manifests: Vec<ManifestNode>,
    /// Notes among them are for those who ask, as `turnkey check` does.
    pub diagnostics: Vec<Diagnostic>,
    #[serde(skip)]
    pub(crate) variables: Arc<Variables>,
    #[serde(skip)]
    pub(crate) redactor: Redactor,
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
}

impl Package {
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
    /// The packages for the platforms named, or for all. `on_partial` gets what is known while slow sources are
    /// still being asked.
    pub fn catalog(&self, platforms: &[String], _on_partial: &(dyn Fn(&Catalog) + Sync)) -> Catalog {
        let chain = self.read_chain();
        let names = Names::new(self, platforms);
        let expander = Expander { session: self, chain: &chain, names: &names, used: AtomicUsize::new(0) };
        let sources = chain.files.iter().flat_map(|file| file.file_sources.iter().map(move |written| (file, written)));
        let expansions: Vec<_> = sources.map(|(file, written)| expander.expand(file, written)).collect();
        self.assemble(&chain, &names, &expansions)
    }

    /// The file that a wildcard stands for, if it matches just one; such a file is unpacked like any other.
    pub(crate) fn only_match(&self, pattern: &Location) -> Option<Location> {
        let walk = walk::Walk::new(self.providers.of(pattern).ok()?, &self.control, pattern, &|_| true).ok()?;
        let [only] = <[walk::Match; 1]>::try_from(walk.run().found).ok()?;
        let is_direct = !pattern.path().contains("...") && !pattern.parent().path().contains('*');
        (!only.item.is_folder && (is_direct || turnkey_store::Format::is_archive_name(only.location.name())))
            .then_some(only.location)
    }

    pub(crate) fn judge(&self, platform: &str) -> Result<Judge, Error> {
        let platform = self.platforms.get(platform);
        Ok(Judge { requirement: self.requirement(&*platform)?, platform })
    }

    fn assemble(&self, chain: &Chain, names: &Names, expansions: &[Expansion<'_>]) -> Catalog {
        let mut diagnostics = chain.diagnostics.clone();
        let mut packages: Vec<Package> = Vec::new();
        let (mut places, mut unknown) = (HashMap::new(), HashSet::new());
        for expansion in expansions {
            diagnostics.extend(expansion.diagnostics.iter().cloned());
            let manifest = chain.redactor.masked(&expansion.file.location);
            for found in expansion.found.iter().filter(|found| names.wants(&found.entry.platforms)) {
                for name in found.entry.platforms.iter().filter(|name| !names.is_known(name) && unknown.insert(*name)) {
                    diagnostics.push(self.unknown_platform(name).at(&expansion.file.location, expansion.line));
                }
                let package = package(found, names, &manifest, &chain.redactor);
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
        let mut seen = HashSet::new();
        diagnostics.retain(|diagnostic| seen.insert(diagnostic.clone()));
        Catalog {
            packages,
            manifests: chain
                .nodes
                .iter()
                .map(|node| ManifestNode { location: chain.redactor.masked(&node.location), ..node.clone() })
                .collect(),
            diagnostics: diagnostics.into_iter().map(|diagnostic| chain.redactor.diagnostic(diagnostic)).collect(),
            variables: Arc::new(chain.variables.clone()),
            redactor: chain.redactor.clone(),
        }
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

fn package(Found { entry, size, is_literal }: &Found, names: &Names, manifest: &str, redactor: &Redactor) -> Package {
    let origin = Origin {
        location: entry.source.clone(),
        is_literal: *is_literal,
        sha256: entry.sha256.clone(),
        installer: entry.installer.clone(),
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
