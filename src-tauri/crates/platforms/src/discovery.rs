//! The engines that Epic's launcher and version selector know of. Their lists are often stale, so whatever does not
//! open is skipped.

use std::path::{Path, PathBuf};

use serde_json::Value;
use turnkey_host::{Machine, Os, files, text};

use crate::{Engine, EngineError, EngineOrigin, json::Object};

type Listed = (String, PathBuf, EngineOrigin);

/// Every engine on the machine, newest first. `added` are folders that the user chose.
pub fn discover(machine: &Machine, added: &[PathBuf]) -> Vec<Engine> {
    let mut engines: Vec<Engine> = Vec::new();
    for engine in listed(machine).chain(added.iter().filter_map(|root| Engine::open(root).ok())) {
        if engines.iter().all(|known| known.root != engine.root) {
            engines.push(engine);
        }
    }
    engines.sort_by_key(|engine| std::cmp::Reverse(engine.version));
    engines
}

/// An engine by folder or identifier.
pub fn find_engine(machine: &Machine, added: &[PathBuf], wanted: &str) -> Result<Engine, EngineError> {
    match Engine::open(&machine.absolute(wanted)) {
        Err(EngineError::NotAnEngine(_)) if !wanted.contains(['/', '\\']) => by_identifier(machine, added, wanted),
        opened => opened,
    }
}

pub(crate) fn by_identifier(machine: &Machine, added: &[PathBuf], wanted: &str) -> Result<Engine, EngineError> {
    let key = identifier_key(wanted);
    if let Some(engine) = listed(machine).find(|engine| engine.id.as_deref().map(identifier_key).as_ref() == Some(&key))
    {
        return Ok(engine);
    }
    // On Linux a downloaded build is often not registered, so a folder that the user added may answer to `5.8`.
    let all = discover(machine, added);
    let answers =
        |engine: &&Engine| engine.id.is_none() && format!("{}.{}", engine.version.major, engine.version.minor) == key;
    all.iter().find(answers).cloned().ok_or_else(|| EngineError::Unknown {
        wanted: wanted.to_owned(),
        known: all.iter().map(|engine| engine.id.clone().unwrap_or(engine.root.display().to_string())).collect(),
    })
}

/// GUIDs come with and without braces, and launcher names with and without `UE_`.
fn identifier_key(id: &str) -> String {
    let id = id.trim().trim_matches(['{', '}']);
    text::strip_prefix_ignoring_case(id, "UE_").unwrap_or(id).to_lowercase()
}

fn listed(machine: &Machine) -> impl Iterator<Item = Engine> {
    let home = &machine.folders.home;
    let listed: Vec<Listed> = match machine.os {
        Os::Win64 => {
            // A build agent may start its jobs with few variables.
            let on_system_drive = || Some(format!(r"{}\ProgramData", machine.env.get("SystemDrive")?).into());
            let epic = machine.env.path("ProgramData").or_else(on_system_drive).map(|folder| folder.join("Epic"));
            let builds = machine.registry.values(r"HKCU\SOFTWARE\Epic Games\Unreal Engine\Builds");
            let registered = builds.into_iter().map(|(id, root)| (id, root.into(), EngineOrigin::Registered));
            epic.iter().flat_map(|epic| from_launcher(epic)).chain(registered).collect()
        }
        Os::Mac => {
            let epic = home.join("Library/Application Support/Epic");
            [from_launcher(&epic), from_install_ini(&epic)].concat()
        }
        Os::Linux => from_install_ini(&home.join(".config/Epic")),
    };
    listed.into_iter().filter(|(_, root, _)| root.is_absolute()).filter_map(|(id, root, origin)| {
        Some(Engine { id: Some(id), origin, ..Engine::open(&files::normalize(&root)).ok()? })
    })
}

fn from_launcher(epic: &Path) -> Vec<Listed> {
    let file = Object::read(&epic.join("UnrealEngineLauncher/LauncherInstalled.dat")).unwrap_or_default();
    let apps = file.get("InstallationList").and_then(Value::as_array).into_iter().flatten().cloned();
    let engine = |app: Object| {
        let id = app.text("AppName")?.strip_prefix("UE_")?.to_owned();
        Some((id, app.text("InstallLocation")?.into(), EngineOrigin::Launcher))
    };
    apps.filter_map(Object::of).filter_map(engine).collect()
}

fn from_install_ini(epic: &Path) -> Vec<Listed> {
    let ini = text::read(&epic.join("UnrealEngine/Install.ini")).unwrap_or_default();
    let engine = |(key, root): (&str, &str)| match key.strip_prefix("UE_") {
        Some(id) => (id.to_owned(), root.into(), EngineOrigin::Launcher),
        None => (key.to_owned(), root.into(), EngineOrigin::Registered),
    };
    text::ini_section(&ini, "Installations").map(engine).collect()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn write(path: PathBuf, content: impl AsRef<[u8]>) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn engine_at(root: PathBuf, minor: u32) -> String {
        write(root.join("Engine/Build/Build.version"), format!(r#"{{"MajorVersion":5,"MinorVersion":{minor}}}"#));
        root.display().to_string()
    }

    fn launcher_list(root: &str) -> String {
        let app = |name, root| serde_json::json!({ "AppName": name, "InstallLocation": root });
        serde_json::json!({ "InstallationList": [app("UE_5.8", root), app("Plugin_5.8", root), app("UE_5.1", "/gone")] })
            .to_string()
    }

    fn ids(machine: &Machine) -> Vec<String> {
        discover(machine, &[]).into_iter().filter_map(|engine| engine.id).collect()
    }

    #[test]
    fn windows_has_the_launcher_and_the_registry() {
        let folder = tempfile::tempdir().unwrap();
        let at = |path| folder.path().join(path);
        let mut machine = Machine::inside(folder.path(), Os::Win64);
        machine.env.set("PROGRAMDATA", at("data"));
        write(at("data/Epic/UnrealEngineLauncher/LauncherInstalled.dat"), launcher_list(&engine_at(at("a"), 8)));
        let builds = r"HKCU\SOFTWARE\Epic Games\Unreal Engine\Builds";
        machine.registry.set(builds, "{AB-12}", Some(&engine_at(at("b"), 6))).unwrap();
        assert_eq!(ids(&machine), ["5.8", "{AB-12}"]);
        assert_eq!(find_engine(&machine, &[], "ab-12").unwrap().root, at("b"));
    }

    #[test]
    fn a_mac_has_the_launcher_and_install_ini() {
        let folder = tempfile::tempdir().unwrap();
        let machine = Machine::inside(folder.path(), Os::Mac);
        let epic = machine.folders.home.join("Library/Application Support/Epic");
        let [a, b] = [("a", 8), ("b", 9)].map(|(name, minor)| engine_at(folder.path().join(name), minor));
        write(epic.join("UnrealEngineLauncher/LauncherInstalled.dat"), launcher_list(&a));
        write(epic.join("UnrealEngine/Install.ini"), format!("[Other]\nx={a}\n[Installations]\n{{CD}}={b}\n"));
        assert_eq!(ids(&machine), ["{CD}", "5.8"]);
    }
}
