//! The bounds that keep a mistaken or hostile manifest from exhausting the machine.

use turnkey_host::{Explain, Problem};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limit {
    pub name: &'static str,
    pub most: usize,
    shown: &'static str,
}

pub const FILE_SIZE: Limit = Limit { name: "file size", most: 16 << 20, shown: "16 MiB" };
pub const XML_DEPTH: Limit = Limit { name: "XML depth", most: 64, shown: "64" };
pub const CHAIN_DEPTH: Limit = Limit { name: "chain depth", most: 64, shown: "64" };
pub const FILES: Limit = Limit { name: "manifest files", most: 10_000, shown: "10,000" };
pub const ENTRIES: Limit = Limit { name: "entries after expansion", most: 1_000_000, shown: "1,000,000" };
/// Settings that each repeat the one before would otherwise double without end.
pub const VALUE_SIZE: Limit = Limit { name: "size of an expanded value", most: 16 << 20, shown: "16 MiB" };

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("over the limit on {}, which is {}", .0.name, .0.shown)]
pub struct Exceeded(pub Limit);

impl Limit {
    pub fn allow(self, count: usize) -> Result<(), Exceeded> {
        if count > self.most { Err(Exceeded(self)) } else { Ok(()) }
    }
}

impl Explain for Exceeded {
    fn problem(&self) -> Problem {
        Problem::new("limit-exceeded", self, "check that this is the right file, or make it smaller")
    }
}
