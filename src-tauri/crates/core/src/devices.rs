//! The connected dev kits: whether each one's software suits the engine, and what it could be flashed with.

use std::{cmp::Ordering, sync::Arc, time::Duration};

use serde::Serialize;
use ts_rs::TS;
use turnkey_host::{Diagnostic, PackageType, Severity, files::Lock, text};
use turnkey_manifest::DeviceFilter;
use turnkey_platforms::{
    Fit, Platform,
    kits::{self, Bench, Device, DeviceAction, KitError, Kits, Listing},
};

use crate::{Catalog, Error, Outlook, Package, Session, catalog::Judge};

#[derive(Debug, Clone, Serialize, TS)]
pub struct DeviceList {
    pub devices: Vec<DeviceReport>,
    /// A tool that is missing is only a note, unless its platform was asked for.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct DeviceReport {
    #[serde(flatten)]
    pub device: Device,
    pub status: SoftwareStatus,
    pub min_software: Option<String>,
    pub max_software: Option<String>,
    /// The Flash version that it should be moved to.
    pub update: Option<String>,
    /// Every Flash version that allows its type, highest first.
    pub versions: Vec<String>,
    /// Whether a build can be put on it now.
    pub can_deploy: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum SoftwareStatus {
    Valid,
    TooOld,
    TooNew,
    Unknown,
}

impl Session {
    /// The platforms that can have devices here. Asking about each apart lets a window show each as it answers.
    pub fn device_platforms(&self) -> Vec<String> {
        let has_devices = |platform: &&Arc<dyn Platform>| {
            platform.kits(self.machine.os).is_some() || platform.name() == self.machine.os.name()
        };
        self.platforms.all().iter().filter(has_devices).map(|platform| platform.name().to_owned()).collect()
    }

    /// The devices of each `PLATFORM` or `PLATFORM@ID`, or of all. Only a catalog can give them updates.
    pub fn devices(&self, names: &[String], catalog: Option<&Catalog>) -> DeviceList {
        let all = self.device_platforms();
        let mut list = DeviceList { devices: Vec::new(), diagnostics: self.definition_errors.clone() };
        for (devices, errors) in kits::all_at_once(if names.is_empty() { &all } else { names }, |name| self.probe(name))
        {
            list.devices.extend(devices.into_iter().map(|device| self.judge_device(device, catalog)));
            for error in errors {
                let severity = match error {
                    Error::Kit(KitError::ToolMissing { .. }) if names.is_empty() => Severity::Note,
                    Error::Kit(_) => Severity::Warning,
                    _ => Severity::Error,
                };
                list.diagnostics
                    .extend(Some(Diagnostic::of(severity, &error)).filter(|new| !list.diagnostics.contains(new)));
            }
        }
        list
    }

    pub fn control_device(&self, address: &str, action: DeviceAction) -> Result<(), Error> {
        let (platform, id) = self.split_address(address)?;
        let kits = self.kits_of(&*platform)?;
        let _lock = self.claim_device(&*platform, id, &format!("running {} on it", action.name()))?;
        Ok(kits.control(&self.bench(&*platform), id, action)?)
    }

    fn probe(&self, name: &str) -> (Vec<Device>, Vec<Error>) {
        let (platform, id) = name.split_once('@').map_or((name, None), |(platform, id)| (platform, Some(id)));
        let platform = self.platforms.get(platform);
        let listing = match (platform.kits(self.machine.os), id) {
            (None, _) if platform.name() == self.machine.os.name() => {
                Listing { devices: vec![kits::this_computer(&self.machine)], errors: Vec::new() }
            }
            (None, _) => return (Vec::new(), vec![Error::NoKits(platform.name().to_owned())]),
            (Some(kits), None) => kits.list(&self.bench(&*platform)),
            (Some(_), Some(_)) => {
                return self
                    .find_device(name)
                    .map_or_else(|error| (Vec::new(), vec![error]), |device| (vec![device], Vec::new()));
            }
        };
        (listing.devices, listing.errors.into_iter().map(Error::from).collect())
    }

    pub(crate) fn find_device(&self, address: &str) -> Result<Device, Error> {
        let (platform, id) = self.split_address(address)?;
        self.kits_of(&*platform)?
            .find(&self.bench(&*platform), id)?
            .ok_or_else(|| Error::DeviceNotFound(address.to_owned()))
    }

    pub(crate) fn split_address<'a>(&self, address: &'a str) -> Result<(Arc<dyn Platform>, &'a str), Error> {
        let (platform, id) = address.split_once('@').ok_or_else(|| Error::BadDeviceAddress(address.to_owned()))?;
        // A tool would read it as an option.
        if id.is_empty() || id.starts_with('-') || id.contains(char::is_control) {
            return Err(KitError::BadId(id.to_owned()).into());
        }
        Ok((self.platforms.get(platform), id))
    }

    pub(crate) fn kits_of<'a>(&self, platform: &'a dyn Platform) -> Result<&'a dyn Kits, Error> {
        platform.kits(self.machine.os).ok_or_else(|| Error::NoKits(platform.name().to_owned()))
    }

    pub(crate) fn bench<'a>(&'a self, platform: &'a dyn Platform) -> Bench<'a> {
        let seconds = |name, default| {
            let set = self
                .own_setting(name)
                .and_then(|value| value.trim().parse().ok())
                .filter(|seconds| (0.001..1e6).contains(seconds));
            Duration::from_secs_f64(set.unwrap_or(default))
        };
        Bench {
            machine: self.machine_as(Outlook::Activated),
            probe_limit: seconds("User_DeviceProbeSeconds", 5.0),
            wait_limit: seconds("User_DeviceWaitSeconds", 600.0),
            silence_limit: seconds("User_FlashSilenceSeconds", 600.0),
            fastboot_addresses: text::comma_list(self.own_setting("User_FastbootAddresses").unwrap_or_default())
                .map(str::to_owned)
                .collect(),
            is_busy: Box::new(move |id| Lock::is_held(&self.device_lock(platform, id))),
        }
    }

    pub(crate) fn device_lock(&self, platform: &dyn Platform, id: &str) -> std::path::PathBuf {
        let identity = platform.kits(self.machine.os).map_or_else(|| id.to_owned(), |kits| kits.identity(id));
        self.library.lock_path(&format!("device {}@{identity}", platform.name()).to_lowercase())
    }

    /// Refuses rather than waits: after another's flash, the plan that was agreed to no longer holds.
    pub(crate) fn claim_device(&self, platform: &dyn Platform, id: &str, purpose: &str) -> Result<Lock, Error> {
        let path = self.device_lock(platform, id);
        // A listing looks at the lock for an instant.
        for _ in 0..5 {
            if let Some(lock) = Lock::try_acquire(&path, purpose)? {
                return Ok(lock);
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        Err(self.device_busy(platform, id))
    }

    pub(crate) fn device_busy(&self, platform: &dyn Platform, id: &str) -> Error {
        Error::DeviceBusy {
            device: format!("{}@{id}", platform.name()),
            holder: Lock::holder(&self.device_lock(platform, id)),
        }
    }

    /// How a device stands to the engine and, given a catalog, to what is on offer.
    pub fn judge_device(&self, device: Device, catalog: Option<&Catalog>) -> DeviceReport {
        let judge = self
            .judge(&device.platform)
            .unwrap_or(Judge { platform: self.platforms.get(&device.platform), requirement: None });
        let requirement = judge.requirement.as_ref();
        let (min_software, max_software) =
            requirement.map(|needed| (needed.min_software.clone(), needed.max_software.clone())).unwrap_or_default();
        let running = device.running_like(min_software.as_deref().or(max_software.as_deref()).unwrap_or("0"));
        let fit = |running| match requirement {
            Some(needed) if min_software.is_some() || max_software.is_some() => {
                needed.fit(&*judge.platform, PackageType::Flash, running)
            }
            _ => Fit::Valid,
        };
        let status = match running.map(fit) {
            Some(Fit::Valid) => SoftwareStatus::Valid,
            Some(Fit::TooOld) => SoftwareStatus::TooOld,
            Some(Fit::TooNew) => SoftwareStatus::TooNew,
            _ => SoftwareStatus::Unknown,
        };
        let offers: Vec<_> = catalog.iter().flat_map(|catalog| firmware_for(catalog, &device)).collect();
        let best = judge.best(offers.iter().copied().filter(|package| judge.objection(package).is_none()), false);
        let is_needed = |best: &&Package| match judge.compare_with_device(&best.version, &device) {
            Some(Ordering::Equal) => false,
            Some(Ordering::Less) => status != SoftwareStatus::Valid,
            _ => true,
        };
        let mut versions: Vec<_> = offers.iter().map(|package| package.version.clone()).collect();
        versions.dedup();
        let deploys = |kits: &dyn Kits| kits.can_deploy(&self.bench(&*judge.platform)).is_ok();
        DeviceReport {
            can_deploy: device.state == kits::DeviceState::Ready
                && judge.platform.kits(self.machine.os).is_some_and(deploys),
            update: best.filter(is_needed).map(|best| best.version.clone()),
            versions,
            device,
            status,
            min_software,
            max_software,
        }
    }
}

/// The Flash packages that allow a device's type.
pub(crate) fn firmware_for<'a>(catalog: &'a Catalog, device: &Device) -> Vec<&'a Package> {
    let allows = |package: &Package| {
        DeviceFilter::parse(&package.device_types).is_ok_and(|filter| filter.allows(&device.device_type))
    };
    let is_for_it = |package: &&Package| {
        package.package_type == PackageType::Flash && package.is_for(&device.platform) && allows(package)
    };
    catalog
        .packages
        .iter()
        .filter(|_| device.is_reachable() && device.device_type != "Computer")
        .filter(is_for_it)
        .collect()
}

impl Judge {
    /// How a Flash version stands to what a device runs; `None` if the device does not say.
    pub fn compare_with_device(&self, version: &str, device: &Device) -> Option<Ordering> {
        let running = device.running_like(version)?;
        Some(match (self.platform.software_version(version), self.platform.software_version(running)) {
            (Some(version), Some(running)) => version.cmp(&running),
            _ => text::natural_order(version, running),
        })
    }
}
