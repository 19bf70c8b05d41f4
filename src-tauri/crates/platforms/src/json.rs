//! An object in one of the engine's JSON files, with its values as text.

use std::{fs, path::Path};

use serde_json::{Map, Value};
use turnkey_host::{IoContext, json};

use crate::EngineError;

#[derive(Debug, Clone, Default)]
pub(crate) struct Object(pub Map<String, Value>);

impl Object {
    pub fn read(path: &Path) -> Result<Self, EngineError> {
        let bad = |reason: String| EngineError::BadFile { path: path.to_owned(), reason };
        let value = json::parse(&fs::read(path).doing("read", path)?);
        Self::of(value.map_err(|error| bad(error.to_string()))?).ok_or_else(|| bad("it holds no JSON object".into()))
    }

    pub fn of(value: Value) -> Option<Self> {
        let Value::Object(map) = value else { return None };
        Some(Self(map.into_iter().map(|(key, value)| (key.trim().to_lowercase(), value)).collect()))
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(&key.to_lowercase())
    }

    pub fn text(&self, key: &str) -> Option<String> {
        self.get(key).and_then(as_text)
    }

    /// An array's items; a lone value counts as one.
    pub fn list(&self, key: &str) -> Vec<String> {
        match self.get(key) {
            Some(Value::Array(items)) => items.iter().filter_map(as_text).collect(),
            other => other.and_then(as_text).into_iter().collect(),
        }
    }
}

fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}
