use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use directories::{BaseDirs, ProjectDirs};

use crate::{Environment, FileRegistry, Os, Processes, Registry, files, process::SystemProcesses, registry};

#[derive(Debug, Clone)]
pub struct Machine {
    pub os: Os,
    pub env: Environment,
    pub working_dir: PathBuf,
    pub folders: Folders,
    pub registry: Arc<dyn Registry>,
    pub processes: Arc<dyn Processes>,
}

#[derive(Debug, Clone)]
pub struct Folders {
    pub home: PathBuf,
    /// Where other programs keep per-user data, Epic's among them.
    pub local_app_data: PathBuf,
    pub data: PathBuf,
    pub cache: PathBuf,
    pub config: PathBuf,
    pub logs: PathBuf,
    /// Everything of ours is in one folder, so nothing goes to the system's keychain either.
    pub self_contained: bool,
}

impl Machine {
    pub fn current() -> Self {
        let env = Environment::current();
        let working_dir = std::env::current_dir().unwrap_or_default();
        Self {
            os: Os::CURRENT,
            folders: Folders::current(&env, &working_dir),
            env,
            working_dir,
            registry: registry::system(),
            processes: Arc::new(SystemProcesses),
        }
    }

    /// A machine with no variables whose home, data and registry all lie in `folder`.
    pub fn inside(folder: &Path, os: Os) -> Self {
        let home = folder.join("home");
        Self {
            os,
            env: Environment::new(os == Os::Win64),
            working_dir: folder.to_owned(),
            folders: Folders::contained(&folder.join("turnkey"), home.join("local-app-data"), home),
            registry: Arc::new(FileRegistry::new(folder.join("registry.json"))),
            processes: Arc::new(SystemProcesses),
        }
    }

    pub fn absolute(&self, path: impl AsRef<Path>) -> PathBuf {
        files::normalize(&self.working_dir.join(path))
    }

    /// Looks for a program on this machine's `PATH`. A Mac app that is started from the Finder has a shorter one than a
    /// terminal, which lacks Homebrew's folders.
    pub fn find_program(&self, name: &str) -> Option<PathBuf> {
        let usual = ["/opt/homebrew/bin", "/usr/local/bin"].into_iter().filter(|_| self.os == Os::Mac);
        let folders = std::env::split_paths(self.env.get("PATH").unwrap_or_default()).chain(usual.map(PathBuf::from));
        folders.filter(|folder| folder.is_absolute()).find_map(|folder| self.program_in(&folder, name))
    }

    /// Perforce's command-line client.
    pub fn find_p4(&self) -> Option<PathBuf> {
        if let Some(named) = self.env.get("TURNKEY_P4") {
            return Some(self.absolute(named)).filter(|path| path.is_file()).or_else(|| self.find_program(named));
        }
        let installed = || self.env.path("ProgramFiles").filter(|_| self.os == Os::Win64);
        self.find_program("p4").or_else(|| self.program_in(&installed()?.join("Perforce"), "p4"))
    }

    pub fn program_in(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let endings: &[&str] = if self.os == Os::Win64 { &[".exe", ".cmd", ".bat", ""] } else { &[""] };
        endings.iter().map(|ending| folder.join(format!("{name}{ending}"))).find(|path| path.is_file())
    }
}

impl Folders {
    fn current(env: &Environment, working_dir: &Path) -> Self {
        let (home, local_app_data) = match BaseDirs::new() {
            Some(base) => (base.home_dir().to_owned(), base.data_local_dir().to_owned()),
            None => (working_dir.to_owned(), working_dir.to_owned()),
        };
        if let Some(root) = env.path("TURNKEY_HOME") {
            return Self::contained(&files::normalize(&working_dir.join(root)), local_app_data, home);
        }
        let Some(ours) = ProjectDirs::from("", "", "Turnkey") else {
            return Self::contained(&home.join(".turnkey"), local_app_data, home);
        };
        Self {
            home,
            local_app_data,
            // The local folder, so that a roaming Windows profile does not carry SDKs.
            data: ours.data_local_dir().to_owned(),
            cache: ours.cache_dir().to_owned(),
            config: ours.config_dir().to_owned(),
            logs: ours.data_local_dir().join("logs"),
            self_contained: false,
        }
    }

    fn contained(root: &Path, local_app_data: PathBuf, home: PathBuf) -> Self {
        Self {
            home,
            local_app_data,
            data: root.join("data"),
            cache: root.join("cache"),
            config: root.join("config"),
            logs: root.join("logs"),
            self_contained: true,
        }
    }
}
