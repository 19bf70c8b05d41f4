//! Work on many devices at once, which flashing and deploying share: each package is fetched and checked once, then all
//! its devices get it at the same time. One device's failure stops no other.

use std::{sync::Mutex, time::Duration};

use turnkey_host::{Control, Explain, Job, PackageType, Problem, files::Lock, locked};
use turnkey_platforms::kits::{self, Device};

use crate::{
    Error, FlashResult, InstallResult, Outcome, Package, Session,
    fetch::{Access, Fetcher},
    log::Log,
};

/// A plan's steps, by index.
pub(crate) trait Errands: Sync {
    /// A package that is ready for its devices.
    type Opened: Sync;
    const NAME: &str;
    const DONE: Outcome;

    fn access(&self) -> &Access;

    /// Each step's result if it were not applied.
    fn forecasts(&self) -> Vec<FlashResult>;

    /// `None` for a step that has nothing to do.
    fn errand(&self, index: usize) -> Option<(&Device, &Package)>;

    /// Claims the step's device for this process.
    fn admit(&self, index: usize, device: &Device) -> Result<Vec<Lock>, Error>;

    fn open(&self, device: &Device, package: &Package, fetcher: &Fetcher<'_>, job: &Job)
    -> Result<Self::Opened, Error>;

    fn apply(&self, index: usize, device: &Device, opened: &Self::Opened, job: &Job) -> Result<(), Error>;
}

struct Target<'a> {
    index: usize,
    device: &'a Device,
    package: &'a Package,
    log: Log,
    locks: Vec<Lock>,
}

impl FlashResult {
    /// For the device at `address`; `fill` is given a result that names only its platform and the type.
    pub(crate) fn of(address: &str, kind: PackageType, fill: impl FnOnce(InstallResult) -> InstallResult) -> Self {
        let (platform, id) = address.split_once('@').unwrap_or(("", address));
        let blank = InstallResult { package_type: Some(kind), ..InstallResult::blank(platform) };
        Self { device: id.to_owned(), result: fill(blank) }
    }
}

impl InstallResult {
    pub(crate) fn planning(self, package: &Package) -> Self {
        let version = Some(package.version.clone()).filter(|version| !version.is_empty());
        Self { outcome: Outcome::Planned, version, source: Some(package.source.clone()), size: package.size, ..self }
    }
}

impl Session {
    pub(crate) fn run_errands<E: Errands>(
        &self,
        errands: &E,
        jobs: &[Job],
        on_result: &(dyn Fn(usize, &FlashResult) + Sync),
    ) -> Vec<FlashResult> {
        let (forecasts, access) = (errands.forecasts(), errands.access());
        let results = Mutex::new(forecasts.clone());
        let finish = |index: usize, outcome: Result<(), Problem>, log: Option<&Log>, bytes: u64| {
            let error = outcome.err().map(|problem| access.redactor.problem(problem));
            if let Some(log) = log {
                log.note(&error.as_ref().map_or("done".to_owned(), |problem| format!("error: {}", problem.message)));
            }
            let mut results = locked(&results);
            let result = &mut results[index].result;
            result.outcome = if error.is_some() { Outcome::Failed } else { E::DONE };
            (result.error, result.log, result.bytes_downloaded) = (error, log.and_then(|log| log.path.clone()), bytes);
            on_result(index, &results[index]);
        };

        let mut groups: Vec<Vec<Target<'_>>> = Vec::new();
        for (index, (forecast, job)) in forecasts.iter().zip(jobs).enumerate() {
            let Some((device, package)) = errands.errand(index) else {
                on_result(index, forecast);
                continue;
            };
            let locks = match errands.admit(index, device) {
                Ok(locks) => locks,
                Err(error) => {
                    finish(index, Err(error.problem()), None, 0);
                    continue;
                }
            };
            let log = Log::begin(&self.machine, &format!("{} {}", E::NAME, device.address()), &access.redactor, job);
            log.note(&format!("{}ing {} with {} from {}", E::NAME, device.address(), package.version, package.source));
            let shares = |other: &Target<'_>| {
                (&other.package.source, &other.package.version, &other.device.platform)
                    == (&package.source, &package.version, &device.platform)
            };
            let target = Target { index, device, package, log, locks };
            match groups.iter_mut().find(|group| shares(&group[0])) {
                Some(group) => group.push(target),
                None => groups.push(vec![target]),
            }
        }
        kits::all_at_once(groups, |group| {
            let Target { index: first, device, package, .. } = group[0];
            let (opened, bytes) = for_all(&group, |job| {
                let fetcher = Fetcher::new(&self.machine, access, job);
                (
                    errands.open(device, package, &fetcher, job).map_err(|error| error.problem()),
                    fetcher.bytes_downloaded(),
                )
            });
            kits::all_at_once(group, |Target { index, device, log, locks, .. }| {
                let apply = |opened| errands.apply(index, device, opened, &log.job).map_err(|error| error.problem());
                let applied = opened.as_ref().map_err(Problem::clone).and_then(apply);
                // Its lock goes first, so that whoever is told of the end can use the device.
                drop(locks);
                finish(index, applied, Some(&log), if index == first { bytes } else { 0 });
            });
        });
        std::mem::take(&mut *locked(&results))
    }

    /// Each device that is named, or else every connected kit, once each and with its address.
    pub(crate) fn find_kits(&self, addresses: &[String]) -> Vec<(String, Result<Device, Error>)> {
        let mut found: Vec<_> = if addresses.is_empty() {
            let all = self.devices(&[], None).devices.into_iter().map(|report| report.device);
            all.filter(|device| device.device_type != "Computer").map(|device| (device.address(), Ok(device))).collect()
        } else {
            kits::all_at_once(addresses, |address| {
                let device = self.find_device(address);
                (device.as_ref().map_or_else(|_| address.clone(), Device::address), device)
            })
        };
        // One device may be named twice, or be on USB and on the network at once.
        let mut seen = std::collections::HashSet::new();
        found.retain(|(address, device)| {
            let serial = device.as_ref().ok().and_then(|device| device.serial.clone()).filter(|_| addresses.is_empty());
            seen.insert(serial.unwrap_or_else(|| address.clone()))
        });
        found
    }

    /// Also by its serial number, which is its name on another kind of connection.
    pub(crate) fn claim_kit(&self, device: &Device, purpose: &str) -> Result<Vec<Lock>, Error> {
        let platform = self.platforms.get(&device.platform);
        let names = [&device.id]
            .into_iter()
            .chain(device.serial.as_ref().filter(|serial| !serial.eq_ignore_ascii_case(&device.id)));
        names.map(|name| self.claim_device(&*platform, name, purpose)).collect()
    }
}

/// Runs work that several devices share. All of them show its progress, and it stops once all are cancelled.
fn for_all<T>(group: &[Target<'_>], work: impl FnOnce(&Job) -> T) -> T {
    let jobs: Vec<_> = group.iter().map(|target| target.log.job.clone()).collect();
    let (control, ended, listeners) = (Control::default(), Control::default(), jobs.clone());
    let shared = Job::new(control.clone(), move |event| listeners.iter().for_each(|job| job.send(event.clone())));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while ended.sleep(Duration::from_millis(20)).is_ok() {
                control.set_paused(jobs.iter().all(|job| job.control.is_paused()));
                if jobs.iter().all(|job| job.control.is_cancelled()) {
                    control.cancel();
                }
            }
        });
        let result = work(&shared);
        ended.cancel();
        result
    })
}
