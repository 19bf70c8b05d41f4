use std::path::PathBuf;

use turnkey_host::{Machine, Os, files};

use super::{Detection, Platform, Probe};
use crate::{Version, auto_sdk, version};

#[derive(Debug)]
pub(super) struct Windows;

impl Platform for Windows {
    fn name(&self) -> &str {
        "Win64"
    }

    fn config_name(&self) -> &str {
        "Windows"
    }

    fn sdk_name(&self) -> String {
        "Windows SDK".to_owned()
    }

    fn builds_on(&self, host: Os) -> bool {
        host == Os::Win64
    }

    fn version_format(&self) -> &str {
        "10.0.22621.0"
    }

    fn version(&self, text: &str) -> Option<Version> {
        version::packed(&version::dotted(text).filter(|parts| (2..=4).contains(&parts.len()))?, &[24, 16, 0])
    }

    fn device_types(&self) -> &str {
        "Computer"
    }

    fn detect(&self, probe: &Probe<'_>) -> Detection {
        let main = probe.requirement.and_then(|requirement| self.version(&requirement.main));
        let kits = kit_roots(probe.machine)
            .into_iter()
            .flat_map(|root| files::names_in(&root.join("Include")).into_iter().map(move |name| (name, root.clone())));
        let best = kits
            .filter(|(name, root)| {
                ["windows.h", "Windows.h"]
                    .iter()
                    .any(|header| root.join("Include").join(name).join("um").join(header).is_file())
            })
            .filter(|(name, _)| !probe.requirement.is_some_and(|requirement| requirement.bans(self, name)))
            .filter_map(|(name, root)| Some((self.version(&name)?, name, root)))
            .max_by_key(|(version, ..)| (Some(version) == main.as_ref(), version.clone()));
        best.map_or(Detection::Missing, |(_, name, root)| Detection::full(name, root, "the installed Windows kits"))
    }
}

fn kit_roots(machine: &Machine) -> Vec<PathBuf> {
    let mut roots = Vec::new();
    for software in [r"HKCU\SOFTWARE", r"HKLM\SOFTWARE", r"HKCU\SOFTWARE\Wow6432Node", r"HKLM\SOFTWARE\Wow6432Node"] {
        for (key, name) in
            [(r"Windows Kits\Installed Roots", "KitsRoot10"), (r"Microsoft SDKs\Windows\v10.0", "InstallationFolder")]
        {
            roots.extend(machine.registry.get(&format!(r"{software}\Microsoft\{key}"), name).map(PathBuf::from));
        }
    }
    if let Some(root) = auto_sdk::root(machine) {
        let kits = root.join("HostWin64").join("Win64").join("Windows Kits");
        roots.extend(files::names_in(&kits).iter().map(|name| kits.join(name)));
    }
    roots
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_highest_kit_with_headers_is_found() {
        let folder = tempfile::tempdir().unwrap();
        let machine = Machine::inside(folder.path(), Os::Win64);
        let probe = Probe { machine: &machine, engine: None, requirement: None };
        assert_eq!(Windows.detect(&probe), Detection::Missing);

        let kits = folder.path().join("kits");
        for (version, header) in
            [("10.0.19041.0", "Windows.h"), ("10.0.22621.0", "windows.h"), ("10.0.26100.0", "other.h")]
        {
            files::write_atomically(&kits.join("Include").join(version).join("um").join(header), b"").unwrap();
        }
        let key = r"HKLM\SOFTWARE\Wow6432Node\Microsoft\Windows Kits\Installed Roots";
        machine.registry.set(key, "KitsRoot10", kits.to_str()).unwrap();
        assert!(matches!(Windows.detect(&probe), Detection::Found(sdk) if sdk.version == "10.0.22621.0"));
    }
}
