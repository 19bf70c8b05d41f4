use std::path::{Path, PathBuf};

use turnkey_host::{Machine, cooked, files};

use crate::{Engine, EngineError, Platforms, discovery, json::Object};

#[derive(Debug, Clone)]
pub struct Project {
    pub file: PathBuf,
    /// Empty if it does not say.
    pub target_platforms: Vec<String>,
    engine_association: Option<String>,
}

impl Project {
    /// Opens a `.uproject`, or the only one in a folder.
    pub fn open(path: &Path) -> Result<Self, EngineError> {
        let mut candidates = vec![path.to_owned()];
        if !path.is_file() {
            let names = files::names_in(path).into_iter().filter(|name| name.to_lowercase().ends_with(".uproject"));
            candidates = names.map(|name| path.join(name)).collect();
        }
        let [file] = <[PathBuf; 1]>::try_from(candidates)
            .map_err(|found| EngineError::NotAProject { path: path.to_owned(), found: found.len() })?;
        let json = Object::read(&file)?;
        // A project that began in UE4 still says `WindowsNoEditor`; a studio's own `GameServer` stays as it is.
        let plain = |name: &String| {
            Some(cooked::platform_of(name)).filter(|plain| Platforms::is_built_in(plain)).unwrap_or(name).to_owned()
        };
        Ok(Self {
            file,
            target_platforms: json.list("TargetPlatforms").iter().map(plain).collect(),
            engine_association: json.text("EngineAssociation"),
        })
    }

    pub fn folder(&self) -> &Path {
        self.file.parent().unwrap_or(&self.file)
    }

    pub fn engine(&self, machine: &Machine, added: &[PathBuf]) -> Result<Engine, EngineError> {
        match self.engine_association.as_deref() {
            None => Engine::around(self.folder())?.ok_or_else(|| EngineError::NoEngineAbove(self.file.clone())),
            Some(path) if path.contains(['/', '\\']) => {
                Engine::open(&files::normalize(&self.folder().join(path.replace('\\', "/"))))
            }
            Some(id) => discovery::by_identifier(machine, added, id),
        }
    }
}
