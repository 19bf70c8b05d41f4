//! Setting a platform up from its public addresses, where no manifest offers a valid package.

mod android;

pub use android::{AndroidSetUp, Part};
use turnkey_host::{Location, Os, PackageType, Severity};
use turnkey_manifest::Installer;
use turnkey_platforms::android_sdk::Component;

use crate::{Catalog, Error, InstallRequest, Package, Session, catalog::Judge};

const LINUX_ADDRESS: &str = "Studio_LinuxToolchainUrl";

impl Session {
    /// Whether the public route stands in for the package that a request did not find.
    pub(crate) fn goes_public(&self, judge: &Judge, catalog: &Catalog, request: &InstallRequest) -> bool {
        let Some(requirement) = &judge.requirement else { return false };
        let is_main =
            |version: &str| version.eq_ignore_ascii_case("main") || version.eq_ignore_ascii_case(&requirement.main);
        let is_open = request.package_type.is_none_or(|wanted| wanted == PackageType::Full)
            && request.version.as_deref().is_none_or(is_main);
        // A source that could not be read may well have the studio's own package.
        let is_whole = catalog.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error);
        let has_route = match judge.platform.name() {
            "Android" => {
                !is_off(catalog, android::TOOLS_ADDRESS)
                    && Component::required(requirement).iter().any(Component::is_ndk)
            }
            "Linux" | "LinuxArm64" => !is_off(catalog, LINUX_ADDRESS),
            _ => false,
        };
        let has_valid = || {
            judge
                .preferred(catalog.packages.iter().filter(|package| package.is_for(judge.platform.name())), false)
                .is_some()
        };
        is_open && is_whole && has_route && judge.platform.builds_on(self.machine.os) && !has_valid()
    }

    pub(crate) fn public_toolchain(&self, judge: &Judge, catalog: &Catalog) -> Result<Package, Error> {
        let version = judge.requirement.as_ref().map(|requirement| requirement.main.clone()).unwrap_or_default();
        let default = match self.machine.os {
            Os::Win64 => "https://cdn.unrealengine.com/CrossToolchain_Linux/{version}.exe",
            _ => "https://cdn.unrealengine.com/Toolchain_Linux/native-linux-{version}.tar.gz",
        };
        let location = self.address(catalog.variables.get(LINUX_ADDRESS).unwrap_or(default), &version)?;
        let name = location.name().into_owned();
        // Epic's installer is NSIS: silent with /S, and it writes outside the user's folders.
        let installer = name.to_lowercase().ends_with(".exe").then(|| Installer {
            path: name,
            arguments: vec!["/S".to_owned()],
            elevate: true,
        });
        let mut package = Package::at(location, installer, &catalog.access.redactor);
        package.platforms = ["Linux", "LinuxArm64"].map(str::to_owned).into();
        Ok(Package { name: format!("Linux toolchain {version}"), version, ..package })
    }

    /// The braces are not `$(…)`, which a manifest would fill in as soon as it read the setting.
    fn address(&self, template: &str, version: &str) -> Result<Location, Error> {
        let host = match self.machine.os {
            Os::Win64 => "win",
            Os::Mac => "mac",
            Os::Linux => "linux",
        };
        let written = template.replace("{host}", host).replace("{version}", version);
        Ok(Location::parse(&written, &Location::from_path(&self.machine.working_dir))?)
    }
}

fn is_off(catalog: &Catalog, setting: &str) -> bool {
    catalog.variables.get(setting).is_some_and(|value| value.trim().eq_ignore_ascii_case("none"))
}
