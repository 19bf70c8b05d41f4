//! The engine's JSON files, which hold comments and trailing commas and whose keys ignore case.

use std::path::Path;

use jsonc_parser::errors::ParseError;
use serde_json::Value;

use crate::text;

pub fn parse(bytes: &[u8]) -> Result<Value, ParseError> {
    jsonc_parser::parse_to_serde_value(&text::decode(bytes), &Default::default())
}

/// `None` for a file that cannot be read, or holds no object.
pub fn read_object(path: &Path) -> Option<Value> {
    parse(&std::fs::read(path).ok()?).ok().filter(Value::is_object)
}

/// `Null` where `value` has no such key.
pub fn member<'a>(value: &'a Value, key: &str) -> &'a Value {
    let mut members = value.as_object().into_iter().flatten();
    members.find(|(known, _)| known.trim().eq_ignore_ascii_case(key)).map_or(&Value::Null, |(_, member)| member)
}
