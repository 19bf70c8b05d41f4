//! `AllowedFlashDeviceTypes`: which kits a Flash package is for.

use std::ops::RangeInclusive;

use regex::{Regex, RegexBuilder};
use turnkey_host::text;

#[derive(Debug, Clone, Default)]
pub enum DeviceFilter {
    #[default]
    Any,
    Pattern(Regex),
    Range(RangeInclusive<u64>),
    Names(Vec<String>),
}

#[derive(Debug, Clone, thiserror::Error)]
pub enum DeviceFilterError {
    #[error("its regular expression is not valid: {0}")]
    Pattern(#[from] regex::Error),
    #[error("`{0}` is not two numbers with a dash between them")]
    Range(String),
}

impl DeviceFilter {
    pub fn parse(written: &str) -> Result<Self, DeviceFilterError> {
        if let Some(pattern) = text::strip_prefix_ignoring_case(written, "regex:") {
            return Ok(Self::Pattern(RegexBuilder::new(pattern.trim()).size_limit(1 << 20).build()?));
        }
        if let Some(range) = text::strip_prefix_ignoring_case(written, "range:") {
            let end = |text: &str, absent| if text.trim().is_empty() { Some(absent) } else { number(text) };
            let ends = range.split_once('-').and_then(|(low, high)| Some(end(low, 0)?..=end(high, u64::MAX)?));
            return ends.map(Self::Range).ok_or_else(|| DeviceFilterError::Range(range.to_owned()));
        }
        let names: Vec<_> = text::comma_list(written).map(str::to_owned).collect();
        Ok(if names.is_empty() { Self::Any } else { Self::Names(names) })
    }

    pub fn allows(&self, device_type: &str) -> bool {
        match self {
            Self::Any => true,
            Self::Pattern(pattern) => pattern.is_match(device_type),
            Self::Range(range) => number(device_type).is_some_and(|number| range.contains(&number)),
            Self::Names(names) => names.iter().any(|name| text::same_ignoring_case(name, device_type)),
        }
    }
}

fn number(text: &str) -> Option<u64> {
    match text::strip_prefix_ignoring_case(text.trim(), "0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => text.trim().parse().ok(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_allows_what_it_says() {
        for (filter, allowed, refused) in [
            ("Lark, wren", "WREN", "lark2"),
            ("regex:Kit[12]", "DevKit2b", "DevKit3"),
            ("RANGE:0x10-32", "0x20", "33"),
            ("range:-5", "0", "6"),
            ("range:5-", "500", "kit"),
        ] {
            let filter = DeviceFilter::parse(filter).unwrap();
            assert!(filter.allows(allowed) && !filter.allows(refused), "{filter:?}");
        }
        assert!(DeviceFilter::parse("").unwrap().allows("anything"));
        assert!(DeviceFilter::parse("range:a-b").is_err());
    }
}
