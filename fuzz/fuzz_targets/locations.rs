//! Input: a location, and on a second line the folder that it is relative to.
#![no_main]

use std::path::Path;

use turnkey_host::Location;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (written, base) = text.split_once('\n').unwrap_or((text, "."));
    let Ok(base) = Location::parse(base, &Location::from_path(Path::new("/studio"))) else { return };
    let Ok(location) = Location::parse(written, &base) else { return };
    let _ = (location.name(), location.to_path(), location.child(written), location.parent());
    let _ = (location.truncated(1), location.ends_with_slash(), location.with_suffix(""));
    assert!(location.path().starts_with(location.root()));
    // Receipts and lock files keep a location as text.
    let again = Location::parse(&location.to_string(), &base).expect("a printed location can be read");
    assert_eq!(again.scheme(), location.scheme());
});
