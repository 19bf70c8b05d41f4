//! Play's limits. They change, so they are data, and a `play-limits.json` among the settings replaces any of them.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};
use turnkey_host::{files, text};

use crate::PackError;

const FILE: &str = "play-limits.json";

#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Limits {
    pub as_of: String,
    pub pack_bytes: u64,
    /// For the app's modules and its install-time packs together.
    pub install_time_bytes: u64,
    /// For the fast-follow and on-demand packs together.
    pub deferred_bytes: u64,
    pub packs: usize,
    /// A larger download waits for Wi-Fi or consent.
    pub metered_bytes: u64,
}

impl Limits {
    pub fn load(settings_folder: &Path) -> Result<Self, PackError> {
        let path = settings_folder.join(FILE);
        let own = files::read_if_present(&path)?.map(|bytes| text::decode(&bytes));
        let merged = || {
            let mut limits: Map<String, Value> = serde_json::from_str(include_str!("../play-limits.json"))?;
            limits.extend(own.as_deref().map(serde_json::from_str::<Map<_, _>>).transpose()?.unwrap_or_default());
            serde_json::from_value(limits.into())
        };
        merged().map_err(|source| PackError::BadLimits { path, source })
    }
}
