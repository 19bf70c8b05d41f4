//! Input: text to fill in, and then a `Name=value` line for each setting.
#![no_main]

use turnkey_manifest::{Bindings, Variables};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (written, settings) = text.split_once('\n').unwrap_or((text, ""));
    let (mut variables, locals) = (Variables::default(), Bindings::default());
    for (name, value) in settings.lines().filter_map(|line| line.split_once('=')) {
        let value = variables.scope(&locals).expand(value).unwrap_or_else(|_| value.to_owned());
        variables.set(name, value);
    }
    let expanded = variables.scope(&locals).expand(written);
    if !written.contains("$(") {
        assert_eq!(expanded.as_deref(), Ok(written));
    }
    // What is filled in is never expanded again.
    variables.set("Whole", written.to_owned());
    assert_eq!(variables.scope(&locals).expand("$(whole)").as_deref(), Ok(written));
});
