//! The bounds that keep a mistaken or hostile manifest from exhausting the machine.

pub use turnkey_host::Exceeded;
use turnkey_host::Limit;

const fn limit(name: &'static str, most: usize, shown: &'static str) -> Limit {
    Limit { name, most, shown, hint: "check that this is the right file, or make it smaller" }
}

pub const FILE_SIZE: Limit = limit("file size", 16 << 20, "16 MiB");
pub const XML_DEPTH: Limit = limit("XML depth", 64, "64");
pub const CHAIN_DEPTH: Limit = limit("chain depth", 64, "64");
pub const FILES: Limit = limit("manifest files", 10_000, "10,000");
pub const ENTRIES: Limit = limit("entries after expansion", 1_000_000, "1,000,000");
/// Settings that each repeat the one before would otherwise double without end.
pub const VALUE_SIZE: Limit = limit("size of an expanded value", 16 << 20, "16 MiB");
