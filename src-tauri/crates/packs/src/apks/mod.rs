//! An APK set, as `bundletool build-apks` writes it: a zip of splits, and a table of what each is for.

mod matching;
mod toc;

pub use matching::DeviceSpec;
use prost::Message;
use serde::Serialize;
use ts_rs::TS;
use turnkey_store::ZipFile;

use self::toc::{Contents, Split, Targeting, Variant};
use crate::PackError;

const USUAL_FOLDER: &str = "local_testing";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum Delivery {
    InstallTime,
    FastFollow,
    OnDemand,
}

impl Delivery {
    pub const ALL: [Self; 3] = [Self::InstallTime, Self::FastFollow, Self::OnDemand];

    pub fn name(self) -> &'static str {
        match self {
            Self::InstallTime => "install-time",
            Self::FastFollow => "fast-follow",
            Self::OnDemand => "on-demand",
        }
    }

    /// Early sets have only a flag.
    fn of(number: i32, was_on_demand: bool) -> Self {
        match (number, was_on_demand) {
            (3, _) => Self::FastFollow,
            (2, _) | (0, true) => Self::OnDemand,
            _ => Self::InstallTime,
        }
    }
}

/// The entries of a set that one device gets.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Splits {
    pub installed: Vec<String>,
    pub pushed: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct ApkSet(Contents);

/// A module of the app, or an asset pack.
pub(crate) struct Part<'a> {
    pub name: &'a str,
    pub delivery: Delivery,
    apks: &'a [Split],
}

impl ApkSet {
    /// `name` is what to call it in an error.
    pub fn read(zip: &ZipFile<'_>, name: &str) -> Result<Self, PackError> {
        let refuse = |reason: String| PackError::NotASet { name: name.to_owned(), reason };
        let bytes = zip.read("toc.pb")?.ok_or_else(|| refuse("it has no toc.pb".to_owned()))?;
        let set = Self(Contents::decode(&*bytes).map_err(|_| refuse("its toc.pb is damaged".to_owned()))?);
        // Both become part of a path on the device that is emptied.
        if !crate::apk::is_package(set.package()) || !set.testing_path().split('/').all(crate::is_name) {
            return Err(refuse(format!(
                "{:?} cannot be an app's folder",
                format!("{}/files/{}", set.package(), set.testing_path())
            )));
        }
        let names: std::collections::HashSet<_> = zip.names().collect();
        let parts = set.0.variants.iter().flat_map(modules_of).chain(set.packs());
        let missing =
            parts.flat_map(|part| part.apks).find(|apk| !names.contains(&*apk.path)).map(|apk| apk.path.clone());
        missing.map_or(Ok(set), |path| Err(refuse(format!("it lists {path:?}, and lacks it"))))
    }

    pub fn package(&self) -> &str {
        &self.0.package
    }

    /// Where Play's library looks for packs on the device; `None` if the set was not built for that.
    pub fn local_testing_folder(&self) -> Option<String> {
        let is_enabled = self.0.local_testing.as_ref().is_some_and(|testing| testing.is_enabled);
        is_enabled.then(|| format!("/sdcard/Android/data/{}/files/{}", self.package(), self.testing_path()))
    }

    fn testing_path(&self) -> &str {
        self.0
            .local_testing
            .as_ref()
            .map(|testing| &*testing.path)
            .filter(|path| !path.is_empty())
            .unwrap_or(USUAL_FOLDER)
    }

    pub(crate) fn packs(&self) -> impl Iterator<Item = Part<'_>> {
        self.0.packs.iter().filter_map(|pack| {
            let facts = pack.facts.as_ref()?;
            Some(Part {
                name: &facts.name,
                delivery: Delivery::of(facts.delivery, facts.was_on_demand),
                apks: &pack.apks,
            })
        })
    }

    /// Of the variant for the newest devices.
    pub(crate) fn modules(&self) -> impl Iterator<Item = Part<'_>> {
        self.variants().max_by_key(|variant| variant.number).into_iter().flat_map(modules_of)
    }

    /// Without those for instant apps and for Android's SDK sandbox.
    fn variants(&self) -> impl Iterator<Item = &Variant> {
        self.0.variants.iter().filter(|variant| {
            let needs_sandbox =
                variant.targeting.as_ref().and_then(|it| it.sdk_runtime.as_ref()).is_some_and(|it| it.alias != 0);
            !needs_sandbox && variant.modules.iter().flat_map(|module| &module.apks).all(|apk| apk.instant.is_none())
        })
    }

    pub fn splits_for(&self, device: &DeviceSpec) -> Result<Splits, PackError> {
        let targeting = |variant: &Variant| {
            let toc::VariantTargeting { sdk, abi, density, texture, .. } =
                variant.targeting.clone().unwrap_or_default();
            Targeting { sdk, abi, density, texture, ..Targeting::default() }
        };
        let fitting = self.variants().filter(|variant| device.takes(&targeting(variant), &[]));
        let Some(variant) = fitting.max_by_key(|variant| variant.number) else {
            let all: Vec<_> = self.variants().map(targeting).collect();
            let lowest = all.iter().map(|it| it.sdk.as_ref().map_or(0, matching::lowest_sdk)).min().unwrap_or(0);
            return Err(match lowest > device.sdk.into() {
                true => PackError::NoMatch {
                    what: "Android version",
                    found: format!("API level {}", device.sdk),
                    needed: format!("{lowest} or later"),
                },
                false => no_abi(device, &all),
            });
        };
        let mut splits = Splits::default();
        for part in modules_of(variant).chain(self.packs()) {
            let all: Vec<_> = part.apks.iter().map(|apk| apk.targeting.clone().unwrap_or_default()).collect();
            let taken: Vec<_> = part.apks.iter().zip(&all).filter(|(_, own)| device.takes(own, &all)).collect();
            let lacks = |has: fn(&Targeting) -> bool| all.iter().any(has) && !taken.iter().any(|(_, own)| has(own));
            if lacks(|it| it.abi.as_ref().is_some_and(|abi| !abi.values.is_empty())) {
                return Err(no_abi(device, &all));
            }
            if lacks(|it| it.texture.as_ref().is_some_and(|texture| *texture != toc::Choices::default())) {
                let found = format!("none that `{}` is built in", part.name);
                return Err(PackError::NoMatch {
                    what: "texture formats",
                    found,
                    needed: "one of those, or a default".to_owned(),
                });
            }
            let list = if part.delivery == Delivery::InstallTime { &mut splits.installed } else { &mut splits.pushed };
            list.extend(taken.into_iter().map(|(apk, _)| apk.path.clone()));
        }
        Ok(splits)
    }
}

impl Part<'_> {
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.apks.iter().map(|apk| apk.path.as_str())
    }

    /// The most that one device downloads: what is for all, and the largest split of each dimension.
    pub fn size(&self, zip: &ZipFile<'_>) -> u64 {
        let mut largest = [0; 7];
        for apk in self.apks {
            let (size, it) =
                (zip.stored_size_of(std::slice::from_ref(&apk.path)), apk.targeting.clone().unwrap_or_default());
            let dimensions = [&it.abi, &it.density, &it.texture].map(Option::is_some).into_iter();
            match dimensions
                .chain([it.language.is_some(), it.tier.is_some(), it.countries.is_some()])
                .position(|has| has)
            {
                Some(dimension) => largest[dimension + 1] = size.max(largest[dimension + 1]),
                None => largest[0] = size.saturating_add(largest[0]),
            }
        }
        largest.into_iter().fold(0, u64::saturating_add)
    }
}

fn modules_of(variant: &Variant) -> impl Iterator<Item = Part<'_>> {
    variant.modules.iter().map(|module| {
        let facts = module.facts.as_ref();
        let delivery = facts.map_or(Delivery::InstallTime, |facts| Delivery::of(facts.delivery, facts.was_on_demand));
        Part { name: facts.map_or("base", |facts| &facts.name), delivery, apks: &module.apks }
    })
}

fn no_abi(device: &DeviceSpec, offered: &[Targeting]) -> PackError {
    let offered = offered.iter().filter_map(|it| it.abi.as_ref()).flat_map(|abi| &abi.values);
    let needed: std::collections::BTreeSet<_> = offered.filter_map(matching::abi_name).collect();
    PackError::NoMatch { what: "processor", found: device.abis.join(", "), needed: Vec::from_iter(needed).join(" or ") }
}
