//! The variables that one engine needs. They may differ from the activated ones, since a machine has several engines.

use std::{collections::BTreeMap, path::PathBuf};

use turnkey_host::PackageType;
use turnkey_platforms::{Detection, Fit, Platform, activation, auto_sdk};

use crate::{Outlook, Session, session::ANDROID_VARIABLES, status::Snapshot};

impl Session {
    pub fn environment(&self) -> BTreeMap<String, String> {
        let snapshots = [Outlook::Activated, Outlook::Shell].map(|outlook| self.snapshot(outlook));
        let of_library = snapshots[0].installed.iter().flat_map(|installed| installed.receipt.platforms.clone());
        let mut platforms = self.default_platforms(&snapshots[0]);
        platforms.extend(self.resolve(&of_library.collect::<Vec<_>>()));

        let mut variables: Vec<(String, PathBuf)> = Vec::new();
        for platform in platforms {
            let Some(folder) = self.valid_sdk(&*platform, &snapshots) else { continue };
            variables.extend(platform.variables(&folder));
            if !platform.has_detection() {
                let plain = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' };
                variables
                    .push((format!("TURNKEY_SDK_{}", platform.name().chars().map(plain).collect::<String>()), folder));
            }
        }
        // Only what was activated: values that the shell has by itself need no repeating.
        let activated = activation::activated(&self.machine, &ANDROID_VARIABLES.map(str::to_owned));
        variables.extend(
            ANDROID_VARIABLES.into_iter().filter_map(|name| Some((name.to_owned(), activated.get(name)?.into()))),
        );
        let has_ours = snapshots[0]
            .installed
            .iter()
            .any(|installed| installed.path.starts_with(self.library.default_auto_sdk_root()));
        let root =
            auto_sdk::root(&snapshots[1].machine).or_else(|| has_ours.then(|| self.library.default_auto_sdk_root()));
        variables.extend(root.map(|root| (auto_sdk::VARIABLE.to_owned(), root)));
        variables.into_iter().map(|(name, path)| (name, path.display().to_string())).collect()
    }

    /// The folder of a valid side-by-side SDK: the active one, else the best in the library.
    pub(crate) fn valid_sdk(&self, platform: &dyn Platform, snapshots: &[Snapshot; 2]) -> Option<PathBuf> {
        let requirement = self.requirement(platform).ok()?;
        let is_valid = |version: &str| {
            requirement.as_ref().is_none_or(|needed| needed.fit(platform, PackageType::Full, version) == Fit::Valid)
        };
        let active =
            snapshots.iter().find_map(|snapshot| match self.detect_full(platform, requirement.as_ref(), snapshot) {
                Detection::Found(sdk) if is_valid(&sdk.version) => Some(sdk.path),
                _ => None,
            });
        active.or_else(|| {
            let ours = snapshots[0]
                .installed
                .iter()
                .filter(|installed| installed.receipt.package_type != PackageType::AutoSdk);
            let sdks = ours.filter_map(|installed| Some((platform.recognise(&installed.path)?, &installed.path)));
            let best =
                sdks.filter(|(version, _)| is_valid(version)).max_by_key(|(version, _)| platform.version(version));
            best.map(|(_, path)| path.clone())
        })
    }
}
