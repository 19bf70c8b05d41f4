//! Asset packs: checking a project's, and fetching a build's from the manifests, where each is a `Misc` entry.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    time::Duration,
};

use serde::{Deserialize, Serialize};
use ts_rs::TS;
use turnkey_host::{Control, Explain, Job, Machine, PackageType, Phase, Problem, files, text};
use turnkey_manifest::Selector;
use turnkey_packs::{
    Limits, PackCheck, PackError,
    lifecycle::{AssetPacks, DownloadStatus, ErrorCode, Supplier},
};
use turnkey_store::{Cache, Content, Receipt, Scratch, names};

use crate::{
    Catalog, Error, Package, Session,
    catalog::NO_PLATFORM,
    fetch::{Access, Fetcher},
};

/// The folder of the packs whose entries have no version.
const NO_VERSION: &str = "unversioned";

#[derive(Debug, Clone, Default, Deserialize, TS)]
#[serde(default)]
pub struct PackChoice {
    /// A project's name. Default: the session's, else the only one that has packs.
    pub project: Option<String>,
    /// Default: the latest.
    pub version: Option<String>,
}

/// The packs of one version of one project.
pub struct PackBuild {
    pub project: String,
    pub version: String,
    /// All that are offered or here, the latest first.
    pub versions: Vec<String>,
    pub packs: AssetPacks,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct PackState {
    pub name: String,
    pub status: DownloadStatus,
    pub bytes_downloaded: u64,
    pub size: Option<u64>,
    pub path: Option<PathBuf>,
    /// What a game would be told.
    pub error_code: ErrorCode,
    pub error: Option<Problem>,
}

impl Session {
    /// Checks an `.apks`, or the packs of a project; with no path, of the session's.
    pub fn check_packs(&self, path: Option<&Path>) -> Result<PackCheck, Error> {
        let path = path
            .map(|path| self.machine.absolute(path))
            .or(self.project_file().map(Into::into))
            .ok_or(Error::NoProject)?;
        let limits = Limits::load(&self.machine.folders.config)?;
        Ok(match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "aab" => Err(PackError::Bundle(path)),
            ending if ending != "uproject" && !path.is_dir() => turnkey_packs::check_set(&path, &limits),
            _ => turnkey_packs::check_project(&turnkey_platforms::Project::open(&path)?.file, &limits),
        }?)
    }

    /// What would spoil the packs of the session's project, if it has any.
    pub(crate) fn pack_problems(&self) -> Vec<Problem> {
        let faults = match self
            .project_file()
            .filter(|project| turnkey_packs::uses_packs(project))
            .map(|_| self.check_packs(None))
        {
            Some(Err(error)) => return vec![error.problem()],
            checked => checked.and_then(Result::ok).map(|check| check.diagnostics).unwrap_or_default(),
        };
        let errors = faults.iter().filter(|fault| fault.severity == turnkey_host::Severity::Error);
        errors.map(|fault| Problem { found: fault.location.clone(), ..crate::doctor::as_problem(fault) }).collect()
    }

    /// The part of the catalog that packs can be in.
    pub fn pack_catalog(&self) -> Catalog {
        self.catalog(&["Android".to_owned(), NO_PLATFORM.to_owned()])
    }

    pub fn pack_build(&self, catalog: &Catalog, choice: &PackChoice) -> Result<PackBuild, Error> {
        let top = self.machine.folders.data.join("packs");
        let entries = || {
            catalog
                .packages
                .iter()
                .filter(|it| it.package_type == PackageType::Misc && turnkey_packs::is_name(&it.name))
        };
        let project = self.project_name(choice.project.as_deref()).map_or_else(
            || {
                let mut known =
                    Vec::from_iter(entries().filter_map(|entry| entry.project.clone()).collect::<BTreeSet<_>>());
                known.extend(files::names_in(&top).into_iter().filter(|_| entries().next().is_none()));
                <[String; 1]>::try_from(known).map(|[only]| only).map_err(Error::WhichProject)
            },
            Ok,
        )?;
        let of_project = || {
            entries().filter(|entry| entry.project.as_ref().is_some_and(|it| text::same_ignoring_case(it, &project)))
        };
        let folder_of = |name: &str| {
            names::plain_folder(&if name.is_empty() { NO_VERSION.to_owned() } else { name.to_lowercase() })
        };
        let folder = top.join(folder_of(&project)?);
        let version_in = |name: String| {
            let receipt = |pack: String| Receipt::read(&folder.join(&name).join(pack)).ok().flatten();
            files::names_in(&folder.join(&name)).into_iter().find_map(receipt).map(|receipt| receipt.version)
        };
        let mut versions: Vec<_> = of_project()
            .map(|it| it.version.clone())
            .chain(files::names_in(&folder).into_iter().filter_map(version_in))
            .collect();
        versions.sort_by(|a, b| text::natural_order(b, a));
        versions.dedup_by(|a, b| text::same_ignoring_case(a, b));
        let is_chosen =
            |known: &&String| choice.version.as_ref().is_none_or(|wanted| text::same_ignoring_case(known, wanted));
        let Some(version) = versions.iter().find(is_chosen).cloned() else {
            return Err(Error::NoAssetPacks {
                build: format!("{project} {}", choice.version.as_deref().unwrap_or("")).trim().to_owned(),
                versions,
            });
        };
        let supplier = Manifests {
            packages: of_project()
                .filter(|entry| text::same_ignoring_case(&entry.version, &version))
                .cloned()
                .collect(),
            machine: self.machine.clone(),
            access: catalog.access.clone(),
            cache_limit: self.cache_limit(),
        };
        let limits = Limits::load(&self.machine.folders.config)?;
        let packs = AssetPacks::new(folder.join(folder_of(&version)?), Box::new(supplier), limits.metered_bytes);
        Ok(PackBuild { project, version, versions, packs })
    }
}

impl PackBuild {
    pub fn state(&self, name: &str) -> Result<PackState, Error> {
        let (packs, handle) =
            (&self.packs, self.packs.get_download_state(name).map_err(|code| self.refusal(code, name))?);
        let (failure, location) = (packs.get_failure(handle), packs.get_asset_pack_location(name).ok());
        let state = PackState {
            name: name.to_owned(),
            status: packs.get_download_status(handle),
            bytes_downloaded: packs.get_bytes_downloaded(handle),
            size: Some(packs.get_total_bytes_to_download(handle)).filter(|size| *size > 0),
            path: location.and_then(|location| packs.get_assets_path(location)),
            error_code: failure.as_ref().map_or(ErrorCode::NoError, |(code, _)| *code),
            error: failure.map(|(_, problem)| problem),
        };
        packs.release_download_state(handle);
        location.inspect(|location| packs.release_asset_pack_location(*location));
        Ok(state)
    }

    /// Every pack, once its source has been asked about it.
    pub fn states(&self, control: &Control) -> Result<Vec<PackState>, Error> {
        let (names, job) = (self.packs.names(), Job::silent(control.clone()));
        self.accepted(self.packs.request_info(&names), &self.project)?;
        names.iter().map(|name| self.settled(name, &job)).collect()
    }

    /// Downloads one pack and waits for it. `may_use_metered` is asked if that is what it waits for.
    pub fn fetch(
        &self,
        name: &str,
        may_use_metered: impl FnOnce(&PackState) -> bool,
        job: &Job,
    ) -> Result<PackState, Error> {
        self.accepted(self.packs.request_download(&[name]), name)?;
        let state = self.settled(name, job)?;
        if state.status != DownloadStatus::WaitingForWifi {
            return Ok(state);
        }
        self.accepted(self.packs.show_cellular_data_confirmation(), name)?;
        let agrees = may_use_metered(&state);
        self.accepted(self.packs.answer_cellular_data_confirmation(agrees), name)?;
        if agrees {
            return self.settled(name, job);
        }
        self.accepted(self.packs.cancel_download(&[name]), name)?;
        Ok(PackState { error: Some(Error::MeteredNetwork(name.to_owned()).problem()), ..state })
    }

    pub fn remove(&self, name: &str, job: &Job) -> Result<PackState, Error> {
        self.accepted(self.packs.request_removal(name), name)?;
        self.settled(name, job)
    }

    /// Reports a pack's progress until it has nothing more to do by itself.
    fn settled(&self, name: &str, job: &Job) -> Result<PackState, Error> {
        let mut shown = None;
        loop {
            let state = self.state(name)?;
            if !state.status.is_busy() {
                return Ok(state);
            }
            if shown.replace((state.status, state.size)) != Some((state.status, state.size)) {
                match state.status {
                    DownloadStatus::Downloading => drop(job.measure(Phase::Download, state.size)),
                    DownloadStatus::Transferring => job.begin(Phase::Unpack),
                    _ => {}
                }
            }
            job.send(turnkey_host::Event::Progress { done: state.bytes_downloaded });
            job.control
                .sleep(Duration::from_millis(20))
                .inspect_err(|_| drop(self.packs.cancel_download(&[name]).to_string()))?;
        }
    }

    fn accepted(&self, code: ErrorCode, name: &str) -> Result<(), Error> {
        if code == ErrorCode::NoError { Ok(()) } else { Err(self.refusal(code, name)) }
    }

    fn refusal(&self, code: ErrorCode, name: &str) -> Error {
        Error::PackRefused { name: name.to_owned(), code, known: self.packs.names() }
    }
}

struct Manifests {
    packages: Vec<Package>,
    machine: Machine,
    access: Access,
    cache_limit: u64,
}

impl Manifests {
    fn with<T>(&self, name: &str, work: impl FnOnce(&Package) -> Result<T, Error>) -> Result<T, Box<Problem>> {
        let unknown =
            || Error::PackRefused { name: name.to_owned(), code: ErrorCode::Unavailable, known: self.names() };
        let done = self.packages.iter().find(|package| package.name == name).ok_or_else(unknown).and_then(work);
        done.map_err(|error| self.access.redactor.problem(error.problem()).into())
    }
}

impl Supplier for Manifests {
    fn names(&self) -> Vec<String> {
        self.packages.iter().map(|package| package.name.clone()).collect()
    }

    fn size(&self, name: &str, control: &Control) -> Result<Option<u64>, Box<Problem>> {
        let job = Job::silent(control.clone());
        let fetcher = Fetcher::new(&self.machine, &self.access, &job);
        self.with(name, |package| {
            fetcher.with_mirrors(package, |origin| {
                let provider = fetcher.providers.of(&origin.location);
                let (folder, pattern) = match Selector::of(&origin.location) {
                    Selector::Matching { folder, pattern } => (folder, pattern),
                    Selector::Item(location) => match provider.stat(&location, control)? {
                        item if item.is_folder => (location, Default::default()),
                        item => return Ok(item.size),
                    },
                };
                fetcher.size_below(&folder, &pattern)
            })
        })
    }

    fn fetch(&self, name: &str, scratch: &Scratch, job: &Job) -> Result<(Content, Receipt), Box<Problem>> {
        self.with(name, |package| {
            let staged = Fetcher::new(&self.machine, &self.access, job).stage(package, scratch)?;
            // The pack is in scratch by now, so a cache that cannot be trimmed is no reason to fail it.
            let _ = Cache::of(&self.machine).trim(self.cache_limit);
            Ok((staged.receipt(package, &self.access), staged.content)).map(|(receipt, content)| (content, receipt))
        })
    }
}
