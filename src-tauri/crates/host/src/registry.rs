//! The string values of the Windows registry. Keys are written in full: `HKCU\Environment`.

use std::{collections::BTreeMap, fmt::Debug, io, path::PathBuf, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::stored::{self, Stored};

pub trait Registry: Debug + Send + Sync {
    /// A key that is absent or unreadable has no values.
    fn values(&self, key: &str) -> Vec<(String, String)>;

    fn subkeys(&self, key: &str) -> Vec<String>;

    /// Writes a value, or deletes it for `None`.
    fn set(&self, key: &str, name: &str, value: Option<&str>) -> io::Result<()>;

    /// Tells running programs, Explorer above all, that the user's variables changed.
    fn announce_environment(&self) {}

    fn get(&self, key: &str, name: &str) -> Option<String> {
        self.values(key).into_iter().find(|(found, _)| found.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }
}

/// A registry kept in a file, for a machine that must leave the real one alone.
#[derive(Debug)]
pub struct FileRegistry(PathBuf);

#[derive(Default, Serialize, Deserialize)]
struct Keys {
    keys: BTreeMap<String, BTreeMap<String, String>>,
}

impl Stored for Keys {
    const FORMAT: u32 = 1;
    const NAME: &str = "sample registry";
}

impl FileRegistry {
    pub fn new(path: PathBuf) -> Self {
        Self(path)
    }
}

impl Registry for FileRegistry {
    fn values(&self, key: &str) -> Vec<(String, String)> {
        let mut all: Keys = stored::read(&self.0).ok().flatten().unwrap_or_default();
        all.keys.remove(&key.to_lowercase()).into_iter().flatten().collect()
    }

    fn subkeys(&self, key: &str) -> Vec<String> {
        let all: Keys = stored::read(&self.0).ok().flatten().unwrap_or_default();
        let prefix = format!(r"{}\", key.to_lowercase());
        all.keys.keys().filter_map(|key| Some(key.strip_prefix(&prefix)?.split('\\').next()?.to_owned())).collect()
    }

    fn set(&self, key: &str, name: &str, value: Option<&str>) -> io::Result<()> {
        let mut all: Keys = stored::read(&self.0).map_err(io::Error::other)?.unwrap_or_default();
        let values = all.keys.entry(key.to_lowercase()).or_default();
        values.retain(|found, _| !found.eq_ignore_ascii_case(name));
        values.extend(value.map(|value| (name.to_owned(), value.to_owned())));
        stored::write(&self.0, &all).map_err(io::Error::other)
    }
}

#[derive(Debug)]
struct SystemRegistry;

pub(crate) fn system() -> Arc<dyn Registry> {
    Arc::new(SystemRegistry)
}

#[cfg(not(windows))]
impl Registry for SystemRegistry {
    fn values(&self, _key: &str) -> Vec<(String, String)> {
        Vec::new()
    }

    fn subkeys(&self, _key: &str) -> Vec<String> {
        Vec::new()
    }

    fn set(&self, _key: &str, _name: &str, _value: Option<&str>) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "this system has no registry"))
    }
}

#[cfg(windows)]
mod windows {
    use std::io;

    use windows_sys::Win32::UI::WindowsAndMessaging::{
        HWND_BROADCAST, SMTO_ABORTIFHUNG, SendMessageTimeoutW, WM_SETTINGCHANGE,
    };
    use winreg::{
        RegKey,
        enums::{HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE},
        types::FromRegValue,
    };

    fn split(key: &str) -> (RegKey, &str) {
        let (hive, path) = key.split_once('\\').unwrap_or((key, ""));
        (RegKey::predef(if hive == "HKLM" { HKEY_LOCAL_MACHINE } else { HKEY_CURRENT_USER }), path)
    }

    impl super::Registry for super::SystemRegistry {
        fn values(&self, key: &str) -> Vec<(String, String)> {
            let (hive, path) = split(key);
            let Ok(key) = hive.open_subkey(path) else { return Vec::new() };
            let values = key.enum_values().flatten();
            values.filter_map(|(name, value)| Some((name, String::from_reg_value(&value).ok()?))).collect()
        }

        fn subkeys(&self, key: &str) -> Vec<String> {
            let (hive, path) = split(key);
            hive.open_subkey(path).map(|key| key.enum_keys().flatten().collect()).unwrap_or_default()
        }

        fn set(&self, key: &str, name: &str, value: Option<&str>) -> io::Result<()> {
            let (hive, path) = split(key);
            let (key, _) = hive.create_subkey(path)?;
            match value {
                Some(value) => key.set_value(name, &value),
                None => key.delete_value(name).or_else(crate::files::ignore_absent),
            }
        }

        #[expect(unsafe_code)]
        fn announce_environment(&self) {
            let area: Vec<u16> = "Environment\0".encode_utf16().collect();
            let (area, no_result) = (area.as_ptr() as isize, std::ptr::null_mut());
            // SAFETY: the string is terminated and outlives the call, and the result pointer may be null.
            unsafe {
                SendMessageTimeoutW(HWND_BROADCAST, WM_SETTINGCHANGE, 0, area, SMTO_ABORTIFHUNG, 2000, no_result)
            };
        }
    }
}
