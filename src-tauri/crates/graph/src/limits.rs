//! The bounds that turn a script which would never end into a quick refusal.

pub(crate) use turnkey_host::Exceeded;
use turnkey_host::Limit;

const LOOPS: &str = "look for loops or macros that multiply each other";

pub(crate) const INCLUDE_DEPTH: Limit =
    Limit { name: "include depth", most: 50, shown: "50", hint: "look for scripts that include each other" };
pub(crate) const MACRO_DEPTH: Limit = Limit {
    name: "macro depth",
    most: 100,
    shown: "100",
    hint: "give the macro that expands itself an If that ends it",
};
pub(crate) const NODES: Limit = Limit { name: "nodes", most: 50_000, shown: "50,000", hint: LOOPS };
pub(crate) const STEPS: Limit = Limit { name: "elements evaluated", most: 1_000_000, shown: "1,000,000", hint: LOOPS };
pub(crate) const REFERENCES: Limit =
    Limit { name: "references between nodes", most: 5_000_000, shown: "5,000,000", hint: LOOPS };
pub(crate) const VALUE_SIZE: Limit = Limit {
    name: "the size of a value",
    most: 16 << 20,
    shown: "16 MiB",
    hint: "look for a property that repeats itself",
};
pub(crate) const TEXT: Limit = Limit { name: "expanded text", most: 1 << 30, shown: "1 GiB", hint: LOOPS };
pub(crate) const FILE_SIZE: Limit =
    Limit { name: "a script's size", most: 16 << 20, shown: "16 MiB", hint: "check that this is the right file" };
/// Further errors are nearly always echoes of the first ones.
pub(crate) const DIAGNOSTICS: usize = 200;
