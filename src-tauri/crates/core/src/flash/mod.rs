//! Applying a flash plan.

mod plan;

use std::{cmp::Ordering, fs};

pub use plan::{Flash, FlashAction, FlashPlan, FlashRequest, FlashStep};
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use turnkey_host::{IoContext, Job, Phase, files::Lock};
use turnkey_platforms::kits::{self, Bench, Device, Firmware, KitError, Payload};
use turnkey_store::Scratch;

use crate::{
    Error, InstallResult, Outcome, Package, Session,
    errands::Errands,
    fetch::{Access, Fetched, Fetcher},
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

impl Session {
    /// `jobs` has one job for each step. `on_result` is told of each step, by index, as soon as it ends.
    pub fn flash(
        &self,
        plan: &FlashPlan,
        consent: FlashConsent,
        jobs: &[Job],
        on_result: &(dyn Fn(usize, &FlashResult) + Sync),
    ) -> Vec<FlashResult> {
        self.run_errands(&Flashing { session: self, plan, consent }, jobs, on_result)
    }
}

struct Flashing<'a> {
    session: &'a Session,
    plan: &'a FlashPlan,
    consent: FlashConsent,
}

impl Errands for Flashing<'_> {
    type Opened = Opened;
    const NAME: &'static str = "flash";
    const DONE: Outcome = Outcome::Flashed;

    fn access(&self) -> &Access {
        &self.plan.access
    }

    fn forecasts(&self) -> Vec<FlashResult> {
        self.plan.steps.iter().map(FlashStep::forecast).collect()
    }

    fn errand(&self, index: usize) -> Option<(&Device, &Package)> {
        self.plan.steps[index].flash().map(|flash| (&flash.device, &flash.package))
    }

    fn admit(&self, index: usize, device: &Device) -> Result<Vec<Lock>, Error> {
        let (consent, flash) = (self.consent, self.plan.steps[index].flash());
        let (wipe, downgrade) = flash.map(|flash| (flash.wipe, flash.downgrade)).unwrap_or_default();
        let needs = [
            (!consent.flash, "flashing", "--yes"),
            (wipe && !consent.wipe, "erasing", "--yes"),
            (downgrade && !consent.downgrade, "downgrading", "--allow-downgrade"),
        ];
        if let Some((_, action, flag)) = needs.into_iter().find(|(is_lacking, ..)| *is_lacking) {
            return Err(Error::NotAgreed { action, device: device.address(), flag });
        }
        self.session.claim_kit(device, "flashing it")
    }

    fn open(&self, device: &Device, package: &Package, fetcher: &Fetcher<'_>, job: &Job) -> Result<Opened, Error> {
        let platform = self.session.platforms.get(&device.platform);
        let kits = self.session.kits_of(&*platform)?;
        fetcher.with_mirrors(package, |origin| {
            let (fetched, scratch) = (fetcher.fetch(origin)?, fetcher.scratch()?);
            let (path, name) = match &fetched {
                Fetched::File(file) if !kits.wants_unpacked() => {
                    let meter = job.measure(Phase::Verify, file.item.size);
                    file.verify(|bytes| meter.advance(bytes))?;
                    (file.path.clone(), file.item.name.clone())
                }
                _ => (fetcher.place_top(&fetched, origin, &scratch)?, package.name.clone()),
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

    fn apply(&self, index: usize, planned: &Device, opened: &Opened, job: &Job) -> Result<(), Error> {
        let Some(Flash { package, wipe, .. }) = self.plan.steps[index].flash() else { return Ok(()) };
        let (session, platform) = (self.session, self.session.platforms.get(&planned.platform));
        job.control.checkpoint()?;
        // The lock that makes it look busy is our own.
        let bench = Bench { is_busy: Box::new(|_| false), ..session.bench(&*platform) };
        // A download can take hours, and the agreement was to this device as it was.
        let device = session
            .kits_of(&*platform)?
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
        let back = opened.firmware.flash(&bench, &device, *wipe, job)?;
        if session.judge(platform.name())?.compare_with_device(&package.version, &back) == Some(Ordering::Equal) {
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
