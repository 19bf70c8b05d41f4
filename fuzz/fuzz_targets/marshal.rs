//! Input: a chunk size, and then the output of `p4 -G`.
#![no_main]

// By path, since its crate would bring the whole network stack into the build.
#[path = "../../src-tauri/crates/providers/src/perforce/marshal.rs"]
mod marshal;

use marshal::Decoder;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((size, bytes)) = input.split_first() else { return };
    let (mut at_once, mut in_chunks) = (Decoder::default(), Decoder::default());
    let whole = at_once.feed(bytes);
    let chunks: Result<Vec<_>, _> = bytes.chunks(usize::from(*size) + 1).map(|chunk| in_chunks.feed(chunk)).collect();
    assert_eq!(whole, chunks.map(|records| records.concat()));
    let Ok(records) = whole else { return };
    assert_eq!(at_once.is_mid_record(), in_chunks.is_mid_record());
    for record in records {
        let _ = (record.number("size"), record.is("stat"));
    }
});
