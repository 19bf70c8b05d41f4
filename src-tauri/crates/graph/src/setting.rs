//! All that a script is read and run in, and the properties that follow from it.

use std::path::{Path, PathBuf};

use turnkey_host::{Machine, files, json};

const RESTRICTED_FOLDERS: [&str; 5] =
    ["EpicInternal", "CarefullyRedist", "LimitedAccess", "NotForLicensees", "NoRedist"];

#[derive(Debug, Clone)]
pub struct Setting {
    /// Its variables are those of every program that a task starts.
    pub machine: Machine,
    /// What relative paths start at: the folder that holds `Engine`, if there is one.
    pub root: PathBuf,
    pub project: Option<PathBuf>,
    pub branch: Option<String>,
    pub is_build_machine: bool,
    /// Values for the script's options; of two with one name, the later counts.
    pub options: Vec<(String, String)>,
    /// More properties that exist from the start.
    pub properties: Vec<(String, String)>,
}

impl Setting {
    pub fn new(machine: Machine, root: PathBuf) -> Self {
        let is_build_machine = machine.env.get("IsBuildMachine") == Some("1");
        Self {
            machine,
            root,
            project: None,
            branch: None,
            is_build_machine,
            options: Vec::new(),
            properties: Vec::new(),
        }
    }

    /// A path as a script writes it, with either slash.
    pub fn path(&self, written: &str) -> PathBuf {
        resolve(&self.root, written)
    }

    pub(crate) fn engine_dir(&self) -> PathBuf {
        self.root.join("Engine")
    }

    /// A `.uproject` by its path, or by the name of a project in the root.
    pub fn find_project(&self, written: &str) -> Option<PathBuf> {
        let is_named = |file: &&PathBuf| file.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(written));
        let candidates = [
            Some(self.path(written)),
            self.project.as_ref().filter(is_named).cloned(),
            Some(self.path(&format!("{written}/{written}.uproject"))),
            Some(self.path(&format!("{written}.uproject"))),
        ];
        candidates.into_iter().flatten().find(|file| file.is_file())
    }

    pub(crate) fn built_in_properties(&self) -> Vec<(String, String)> {
        let (env, shown) = (&self.machine.env, |path: &Path| path.display().to_string());
        let synced = env.get("uebp_BuildRoot_P4").unwrap_or("Unknown");
        let branch = self.branch.as_deref().unwrap_or(synced);
        let change = env.get("uebp_CL").unwrap_or("0");
        let mut properties = vec![
            ("RootDir", shown(&self.root)),
            ("HostPlatform", self.machine.os.to_string()),
            ("HostArchitecture", if cfg!(target_arch = "aarch64") { "arm64" } else { "x64" }.to_owned()),
            ("Branch", branch.to_owned()),
            ("Depot", synced.trim_start_matches('/').split('/').next().unwrap_or(synced).to_owned()),
            ("EscapedBranch", escaped_branch(branch)),
            ("Change", change.to_owned()),
            ("CodeChange", env.get("uebp_CodeCL").unwrap_or("0").to_owned()),
            ("IsBuildMachine", self.is_build_machine.to_string()),
            ("RestrictedFolderNames", RESTRICTED_FOLDERS.join(";")),
            ("RestrictedFolderFilter", RESTRICTED_FOLDERS.map(|name| format!(".../{name}/...")).join(";")),
            ("DataDrivenPlatforms", self.data_driven_platforms().join(";")),
        ];
        if let Some(version) = json::read_object(&self.engine_dir().join("Build/Build.version")) {
            let number = |key: &str| json::member(&version, key).as_u64().unwrap_or(0).to_string();
            properties.extend([
                ("EngineMajorVersion", number("MajorVersion")),
                ("EngineMinorVersion", number("MinorVersion")),
                ("EnginePatchVersion", number("PatchVersion")),
                ("EngineCompatibleChange", number("CompatibleChangelist")),
            ]);
        }
        if let Some(project) = &self.project {
            properties.extend([
                ("ProjectFile", shown(project)),
                ("ProjectName", project.file_stem().unwrap_or_default().to_string_lossy().into_owned()),
                ("ProjectDir", shown(project.parent().unwrap_or(project))),
            ]);
        }
        properties.into_iter().map(|(name, value)| (name.to_owned(), value)).chain(self.properties.clone()).collect()
    }

    fn data_driven_platforms(&self) -> Vec<String> {
        let mut platforms = Vec::new();
        for (folder, inside) in [("Config", ""), ("Platforms", "Config")] {
            let folder = self.engine_dir().join(folder);
            let has_info = |name: &String| folder.join(name).join(inside).join("DataDrivenPlatformInfo.ini").is_file();
            platforms.extend(files::names_in(&folder).into_iter().filter(has_info));
        }
        platforms
    }
}

pub(crate) fn resolve(base: &Path, written: &str) -> PathBuf {
    let written = written.trim();
    let written = written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(written);
    files::normalize(&base.join(written.replace(['/', '\\'], std::path::MAIN_SEPARATOR_STR)))
}

pub(crate) fn escaped_branch(branch: &str) -> String {
    branch.replace(['/', '\\', ':'], "+")
}
