//! Input: a pattern, and on a second line a name or path to match.
#![no_main]

use std::path::Path;

use turnkey_host::{Location, Scheme};
use turnkey_manifest::{Bindings, NamePattern, Selector};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (written, name) = text.split_once('\n').unwrap_or((text, "ndk-r27c.zip"));
    let glob = NamePattern::glob(written);
    assert!(glob.fixed().is_none_or(|fixed| glob.is_match(&fixed)));
    if let Ok(pattern) = NamePattern::parse(written) {
        for captures in pattern.matches(name, &Bindings::default()).iter().take(4) {
            assert!(pattern.is_match(name));
            let _ = pattern.filled(captures, Scheme::Perforce);
        }
        let _ = pattern.unescaped(Scheme::Perforce).is_match(name);
    }
    if let Ok(location) = Location::parse(written, &Location::from_path(Path::new("/studio")))
        && let Selector::Matching { pattern, .. } = Selector::of(&location)
    {
        let path: Vec<_> = name.split('/').collect();
        let _ = (pattern.admits(&path, true), pattern.admits(&path, false));
    }
});
