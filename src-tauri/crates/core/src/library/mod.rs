//! The SDKs that Turnkey installed: what is there and who needs it, switching, removing and repairing.

mod removal;
mod repair;

use std::path::{Path, PathBuf};

pub(crate) use removal::keep_additions;
pub use removal::{CleanPlan, Removal};
pub use repair::{Condition, RepairResult};
use serde::Serialize;
use ts_rs::TS;
use turnkey_host::{Diagnostic, Job, Location, PackageType, files, text};
use turnkey_platforms::{Detection, activation, auto_sdk};
use turnkey_store::{Cache, Installed, Receipt};

use crate::{Action, EngineInfo, Error, Install, Outlook, Package, Selection, Session, Step, fetch::Access};

const DEFAULT_CACHE_GIGABYTES: f64 = 20.0;

#[derive(Debug, Clone, Serialize, TS)]
pub struct LibraryView {
    pub sdks: Vec<LibrarySdk>,
    pub cache: CacheUse,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LibrarySdk {
    /// The first of `platforms`.
    pub platform: String,
    pub platforms: Vec<String>,
    #[serde(rename = "type")]
    pub package_type: PackageType,
    pub version: String,
    pub name: String,
    pub path: PathBuf,
    pub size: u64,
    pub source: String,
    pub sha256: Option<String>,
    pub installed_at: String,
    /// Its installer may have changed more than its folder.
    pub ran_installer: bool,
    pub active: bool,
    /// The engines and projects that would build with it, or whose lock file pins it.
    pub needed_by: Vec<Dependant>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Dependant {
    pub engine: EngineInfo,
    pub project: Option<PathBuf>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct CacheUse {
    pub path: PathBuf,
    pub size: u64,
    pub limit: u64,
}

impl Dependant {
    pub fn label(&self) -> String {
        let project = self.project.as_deref().and_then(Path::file_stem);
        project.map_or_else(
            || format!("Unreal Engine {}", self.engine.version),
            |name| format!("{} ({})", name.display(), self.engine.version),
        )
    }
}

impl Session {
    pub fn library(&self) -> LibraryView {
        let snapshot = self.snapshot(Outlook::Activated);
        let dependants: Vec<_> = self
            .known_users()
            .into_iter()
            .filter_map(|user| {
                Some((
                    Dependant { engine: user.engine()?, project: user.project_file().map(Path::to_owned) },
                    user.sdks_in_use(),
                ))
            })
            .collect();
        let describe = |installed: &Installed| {
            let Receipt {
                platforms,
                package_type,
                version,
                name,
                source,
                sha256,
                size,
                installed_at,
                ran_installer,
                ..
            } = installed.receipt.clone();
            let needed_by = dependants
                .iter()
                .filter(|(_, paths)| paths.contains(&installed.path))
                .map(|(dependant, _)| dependant.clone())
                .collect::<Vec<_>>();
            let active = platforms.iter().map(|name| self.platforms.get(name)).any(|platform| match package_type {
                // The engine switches these by itself.
                PackageType::AutoSdk => !needed_by.is_empty() || self.requirement(&*platform).is_ok_and(|required| required.is_none()),
                _ => matches!(self.detect_full(&*platform, None, &snapshot), Detection::Found(sdk) if sdk.path == installed.path || ran_installer && size == 0 && sdk.version == version),
            });
            let (platform, path) = (platforms.first().cloned().unwrap_or_default(), installed.path.clone());
            LibrarySdk {
                platform,
                platforms,
                package_type,
                version,
                name,
                path,
                size,
                source,
                sha256,
                installed_at,
                ran_installer,
                active,
                needed_by,
            }
        };
        let mut sdks: Vec<_> = snapshot.installed.iter().map(describe).collect();
        sdks.sort_by(|a, b| a.platform.cmp(&b.platform).then_with(|| text::natural_order(&b.version, &a.version)));
        let cache = Cache::of(&self.machine);
        LibraryView {
            sdks,
            cache: CacheUse { path: self.machine.folders.cache.clone(), size: cache.size(), limit: self.cache_limit() },
            diagnostics: snapshot.diagnostics,
        }
    }

    /// One installed SDK. Where a version is there as several types and none is named, the side-by-side one.
    pub fn find_installed(
        &self,
        platform: &str,
        version: &str,
        package_type: Option<PackageType>,
    ) -> Result<LibrarySdk, Error> {
        let name = self.platforms.get(platform).name().to_owned();
        let mut sdks = self.library().sdks;
        sdks.retain(|sdk| sdk.platforms.iter().any(|known| text::same_ignoring_case(known, &name)));
        let is_meant = |sdk: &&LibrarySdk| {
            text::same_ignoring_case(&sdk.version, version)
                && package_type.is_none_or(|wanted| wanted == sdk.package_type)
        };
        let found =
            sdks.iter().filter(is_meant).max_by_key(|sdk| (sdk.package_type == PackageType::Full, sdk.active)).cloned();
        if found.is_none() {
            self.library.require_readable(version)?;
        }
        found.ok_or_else(|| Error::NotInstalled {
            wanted: format!("{name} {version}"),
            installed: sdks.into_iter().map(|sdk| sdk.version).collect(),
        })
    }

    /// The step that makes an installed SDK the active one. It fetches nothing.
    pub fn plan_switch(&self, platform: &str, sdk: &LibrarySdk) -> Result<Step, Error> {
        let platform = self.platforms.get(platform);
        let install = Install { fetches: false, ..self.reinstall_of(sdk, self.package_of(sdk)?, Access::default()) };
        if !self.is_in_place(&*platform, &install.package, &sdk.path) {
            return Err(Error::InstalledButDamaged(sdk.path.clone()));
        }
        let activates = if install.auto_sdk_root.is_some() {
            vec![auto_sdk::VARIABLE.to_owned()]
        } else {
            platform.variable_names()
        };
        Ok(Step {
            platform: platform.name().to_owned(),
            action: Action::Install(Box::new(Install { activates, activate: true, ..install })),
        })
    }

    /// Clears what killed processes left, and finishes an activation that was cut short. Every change starts with it.
    pub fn recover(&self, job: &Job) -> Result<(), Error> {
        if self.library.sweep()? {
            let _lock = self.library.lock_activation(job)?;
            files::sweep_drafts(&self.machine.folders.home);
            activation::reconcile(&self.machine)?;
        }
        Ok(())
    }

    pub(crate) fn cache_limit(&self) -> u64 {
        let set = self
            .own_setting("User_CacheLimitGb")
            .and_then(|value| value.trim().parse().ok())
            .filter(|size: &f64| *size >= 0.0);
        (set.unwrap_or(DEFAULT_CACHE_GIGABYTES) * 1e9) as u64
    }

    /// The package as its receipt remembers it.
    fn package_of(&self, sdk: &LibrarySdk) -> Result<Package, Error> {
        let LibrarySdk { platforms, package_type, version, name, source, .. } = sdk.clone();
        let location = Location::parse(&source, &Location::from_path(&self.machine.working_dir))?;
        Ok(Package { platforms, package_type, version, name, ..Package::at(location, None, &Default::default()) })
    }

    /// An install into the SDK's own folder that leaves the variables alone.
    fn reinstall_of(&self, sdk: &LibrarySdk, package: Package, access: Access) -> Install {
        let auto_sdk_root =
            sdk.path.ancestors().nth(3).filter(|_| sdk.package_type == PackageType::AutoSdk).map(Path::to_owned);
        let (size, free_space, installer, workspace, activates, replaces_foreign_folder, force, activate) =
            Default::default();
        Install {
            package,
            destination: sdk.path.clone(),
            fetches: true,
            auto_sdk_root,
            access,
            size,
            free_space,
            installer,
            workspace,
            activates,
            replaces_foreign_folder,
            force,
            activate,
        }
    }

    /// A session for each engine and project that this machine has, or that an SDK was installed for.
    fn known_users(&self) -> Vec<Session> {
        let is_sample = self.engine().is_some_and(|engine| engine.sample);
        let engines = crate::engines(&self.machine)
            .into_iter()
            .filter(|engine| engine.sample == is_sample)
            .map(|engine| (engine.root, None));
        let own = self.engine.iter().map(|engine| (engine.root.clone(), self.project_file().map(Path::to_owned)));
        let last = self.settings.last_engine.clone().map(|engine| (engine, self.settings.last_project.clone()));
        let mut users: Vec<_> = engines.chain(own).chain(last).chain(self.library.users()).collect();
        users.sort();
        users.dedup();
        let open = |(engine, project): (PathBuf, _)| {
            let selection = Selection { engine: Some(engine.display().to_string()), project, ..Selection::default() };
            Session::open(self.machine.clone(), &selection, Outlook::Activated).ok()
        };
        users
            .into_iter()
            .filter_map(open)
            .filter(|user| user.engine().is_some_and(|engine| engine.sample == is_sample))
            .collect()
    }

    /// The folders that this engine would build with, and those that its lock file pins.
    fn sdks_in_use(&self) -> Vec<PathBuf> {
        let snapshots = [Outlook::Activated, Outlook::Shell].map(|outlook| self.snapshot(outlook));
        let mut paths = Vec::new();
        for platform in self.default_platforms(&snapshots[0]) {
            let Ok(Some(requirement)) = self.requirement(&*platform) else { continue };
            paths.extend(self.valid_sdk(&*platform, &snapshots));
            let auto_sdks =
                snapshots.iter().map(|snapshot| auto_sdk::detect(&*platform, &snapshot.machine, &requirement));
            paths.extend(
                auto_sdks
                    .filter_map(|detection| if let Detection::Found(sdk) = detection { Some(sdk.path) } else { None }),
            );
        }
        let pins = self.read_lock().ok().flatten().map(|lock| lock.packages).unwrap_or_default();
        let is_pinned = |installed: &&Installed| {
            pins.iter().any(|pin| {
                pin.host == self.machine.os
                    && installed.receipt.is_for(&pin.platform)
                    && (pin.package_type, &pin.version) == (installed.receipt.package_type, &installed.receipt.version)
            })
        };
        paths.extend(snapshots[0].installed.iter().filter(is_pinned).map(|installed| installed.path.clone()));
        paths
    }
}
