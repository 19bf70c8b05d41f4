//! Applying a flash plan: each package is fetched and checked once, then all its devices are flashed at the same
//! time. One device's failure stops no other.

mod plan;

use std::{cmp::Ordering, fs, sync::Arc, time::Duration};

pub use plan::{Flash, FlashAction, FlashPlan, FlashRequest, FlashStep};
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use turnkey_host::{Control, Explain, IoContext, Job, Phase, Problem, files::Lock};
use turnkey_platforms::{
    Platform,
    kits::{self, Bench, Firmware, KitError, Payload},
};
use turnkey_store::Scratch;

use crate::{
    Error, InstallResult, Outcome, Package, Session,
    fetch::{Fetched, Fetcher, Shape},
    log::Log,
};

/// What the user has agreed to, for the devices that the plan names.
#[derive(Debug, Clone, Copy, Default, Deserialize, TS)]
pub struct FlashConsent {
    pub flash: bool,
    pub wipe: bool,
    pub downgrade: bool,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct FlashResult {
    /// Its id.
    pub device: String,
    #[serde(flatten)]
    pub result: InstallResult,
}

/// One device of a plan, claimed for this process.
struct Target<'a> {
    index: usize,
    flash: &'a Flash,
    log: Log,
    _locks: Vec<Lock>,
}

impl Session {
    /// `jobs` has one job for each step. `on_result` is told of each step, by index, as soon as it ends.
    pub fn flash(
        &self,
        plan: &FlashPlan,
        consent: FlashConsent,
        jobs: &[Job],
        on_result: &(dyn Fn(usize, &FlashResult) + Sync),
    ) -> Vec<FlashResult> {
        let results = std::sync::Mutex::new(plan.steps.iter().map(FlashStep::forecast).collect::<Vec<_>>());
        let finish = |index: usize, outcome: Result<(), Problem>, log: Option<&Log>, bytes: u64| {
            let error = outcome.err().map(|problem| plan.access.redactor.problem(problem));
            log.inspect(|log| {
                log.note(&error.as_ref().map_or("done".to_owned(), |problem| format!("error: {}", problem.message)))
            });
            let mut results = turnkey_host::locked(&results);
            let result = &mut results[index].result;
            result.outcome = if error.is_some() { Outcome::Failed } else { Outcome::Flashed };
            (result.error, result.log, result.bytes_downloaded) = (error, log.and_then(|log| log.path.clone()), bytes);
            on_result(index, &results[index]);
        };

        let mut groups: Vec<Vec<Target<'_>>> = Vec::new();
        for (index, (step, job)) in plan.steps.iter().zip(jobs).enumerate() {
            let Some(flash) = step.flash() else {
                on_result(index, &step.forecast());
                continue;
            };
            match self.admit(flash, consent) {
                Ok(locks) => {
                    let log = Log::begin(&self.machine, &format!("flash {}", step.address), &plan.access.redactor, job);
                    log.note(&format!(
                        "flashing {} with {} from {}",
                        step.address, flash.package.version, flash.package.source
                    ));
                    let target = Target { index, flash, log, _locks: locks };
                    let shares = |other: &Flash| {
                        (&other.package.source, &other.package.version, &other.device.platform)
                            == (&flash.package.source, &flash.package.version, &flash.device.platform)
                    };
                    match groups.iter_mut().find(|group| shares(group[0].flash)) {
                        Some(group) => group.push(target),
                        None => groups.push(vec![target]),
                    }
                }
                Err(error) => finish(index, Err(error.problem()), None, 0),
            }
        }
        kits::all_at_once(groups, |group| {
            let (first, platform) = (group[0].index, self.platforms.get(&group[0].flash.device.platform));
            let (opened, bytes) = for_all(&group, |job| {
                let fetcher = Fetcher::new(&self.machine, &plan.access, job);
                (
                    self.open_firmware(&*platform, &group[0].flash.package, &fetcher, job)
                        .map_err(|error| error.problem()),
                    fetcher.bytes_downloaded(),
                )
            });
            kits::all_at_once(group, |target| {
                let flashed = opened.as_ref().map_err(Problem::clone).and_then(|opened| {
                    self.flash_one(&platform, &*opened.firmware, &target).map_err(|error| error.problem())
                });
                // Its lock goes first, so that whoever is told of the end can use the device.
                let Target { index, log, _locks, .. } = target;
                drop(_locks);
                finish(index, flashed, Some(&log), if index == first { bytes } else { 0 });
            });
        });
        std::mem::take(&mut *turnkey_host::locked(&results))
    }

    fn admit(&self, Flash { device, wipe, downgrade, .. }: &Flash, consent: FlashConsent) -> Result<Vec<Lock>, Error> {
        let needs = [
            (!consent.flash, "flashing", "--yes"),
            (*wipe && !consent.wipe, "erasing", "--yes"),
            (*downgrade && !consent.downgrade, "downgrading", "--allow-downgrade"),
        ];
        if let Some((_, action, flag)) = needs.into_iter().find(|(is_lacking, ..)| *is_lacking) {
            return Err(Error::NotAgreed { action, device: device.address(), flag });
        }
        // Also by its serial number, which is its name once it is in a USB bootloader.
        let platform = self.platforms.get(&device.platform);
        let names = [&device.id]
            .into_iter()
            .chain(device.serial.as_ref().filter(|serial| !serial.eq_ignore_ascii_case(&device.id)));
        names.map(|name| self.claim_device(&*platform, name, "flashing it")).collect()
    }

    fn open_firmware(
        &self,
        platform: &dyn Platform,
        package: &Package,
        fetcher: &Fetcher<'_>,
        job: &Job,
    ) -> Result<Opened, Error> {
        let kits = self.kits_of(platform)?;
        fetcher.with_mirrors(package, |origin| {
            let (fetched, scratch) = (fetcher.fetch(origin)?, fetcher.scratch()?);
            let (path, name) = match &fetched {
                Fetched::File(file) if !kits.wants_unpacked() => {
                    let meter = job.measure(Phase::Verify, file.item.size);
                    file.verify(|bytes| meter.advance(bytes))?;
                    (file.path.clone(), file.item.name.clone())
                }
                _ => {
                    let staged = fetcher.place(&fetched, origin, scratch.path("content"))?;
                    let inside = match staged.shape {
                        Shape::File(name) => Some(name),
                        Shape::Archive => staged.content.wrapper(),
                        Shape::Folder => None,
                    };
                    (
                        inside.iter().fold(staged.content.root().to_owned(), |path, name| path.join(name)),
                        package.name.clone(),
                    )
                }
            };
            let payload =
                Payload { path: &path, name: &name, version: &package.version, scratch: scratch.path("work") };
            fs::create_dir(&payload.scratch).doing("create", &payload.scratch)?;
            let firmware = kits.open(&payload, job).map_err(|error| match (error, &fetched) {
                (KitError::Store(fault), Fetched::File(file)) => file.blame(fault),
                (error, _) => error.into(),
            })?;
            Ok(Opened { firmware, _fetched: fetched, _scratch: scratch })
        })
    }

    fn flash_one(
        &self,
        platform: &Arc<dyn Platform>,
        firmware: &dyn Firmware,
        target: &Target<'_>,
    ) -> Result<(), Error> {
        let (Flash { device: planned, package, wipe, .. }, job) = (target.flash, &target.log.job);
        job.control.checkpoint()?;
        // The lock that makes it look busy is our own.
        let bench = Bench { is_busy: Box::new(|_| false), ..self.bench(&**platform) };
        // A download can take hours, and the agreement was to this device as it was.
        let device = self
            .kits_of(&**platform)?
            .find(&bench, &planned.id)?
            .ok_or_else(|| Error::DeviceNotFound(planned.address()))?;
        let facts = |device: &kits::Device| {
            (
                device.device_type.clone(),
                device.serial.clone(),
                device.software_version.clone(),
                device.build_id.clone(),
            )
        };
        if !device.is_reachable() || facts(&device) != facts(planned) {
            return Err(Error::DeviceChanged(planned.address()));
        }
        let back = firmware.flash(&bench, &device, *wipe, job)?;
        if self.judge(platform.name())?.compare_with_device(&package.version, &back) == Some(Ordering::Equal) {
            return Ok(());
        }
        Err(Error::WrongVersionAfterFlash {
            found: back.running_like(&package.version).unwrap_or("no version").to_owned(),
            needed: package.version.clone(),
        })
    }
}

/// Firmware, and what keeps its files in place.
struct Opened {
    firmware: Box<dyn Firmware>,
    _fetched: Fetched,
    _scratch: Scratch,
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
