//! Zip and zip64. Entries are independent, so every core unpacks, starting with the largest.

use std::{
    fs::File,
    io::{BufReader, Read},
};

use rawzip::{CompressionMethod, FileReader, RECOMMENDED_BUFFER_SIZE, ZipArchive, ZipArchiveEntryWayfinder};
use rayon::prelude::*;
use turnkey_host::{Job, Meter, Phase};

use super::{FILE_KIND, SYMLINK};
use crate::{Declared, StoreError, Tree, scratch};

struct Entry {
    path: String,
    position: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    mode: Option<u32>,
    crc: u32,
}

impl Entry {
    fn size(&self) -> u64 {
        self.position.uncompressed_size_hint()
    }
}

pub(super) fn unpack(file: File, tree: &Tree, job: &Job) -> Result<(), StoreError> {
    let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE.max(RECOMMENDED_BUFFER_SIZE)];
    let archive = ZipArchive::from_file(file, &mut buffer).map_err(StoreError::damaged)?;
    let mut entries = read_directory(&archive, &mut buffer, tree)?;
    let total = entries.iter().map(Entry::size).fold(0, u64::saturating_add);
    scratch::require_space(tree.root(), total)?;
    let meter = job.measure(Phase::Unpack, Some(total));

    // Large entries go first, so that none is left to run alone at the end. The rest stay in path order, where each
    // thread gets folders of its own and does not wait for another's lock on a folder.
    const LARGE: u64 = 4 << 20;
    entries.sort_by_key(|entry| std::cmp::Reverse(if entry.size() >= LARGE { entry.size() } else { 0 }));
    let (large, small) = entries.split_at(entries.partition_point(|entry| entry.size() >= LARGE));
    let batches = large.chunks(1).chain(small.chunks(64));
    batches.par_bridge().try_for_each(|batch| batch.iter().try_for_each(|entry| write(&archive, entry, tree, &meter)))
}

/// Checks every name before any file is written, makes the folders, and gives the rest in path order.
fn read_directory(archive: &ZipArchive<FileReader>, buffer: &mut [u8], tree: &Tree) -> Result<Vec<Entry>, StoreError> {
    let (mut records, mut entries, mut count) = (archive.entries(buffer), Vec::new(), 0);
    while let Some(record) = records.next_entry().map_err(StoreError::damaged)? {
        count += 1;
        let name = decode_name(record.file_path().as_ref());
        if record.flags().is_encrypted() {
            return Err(StoreError::Unsupported("a password".to_owned()));
        }
        let mode = Some(record.external_attributes() >> 16).filter(|mode| *mode != 0);
        if name.ends_with(['/', '\\']) || mode.is_some_and(|mode| mode & FILE_KIND == 0o040_000) {
            tree.folder(&name, mode)?;
            continue;
        }
        let (position, method, crc) = (record.wayfinder(), record.compression_method(), record.crc32());
        entries.push(Entry { path: tree.checked(&name)?, position, method, mode, crc });
    }
    if count < archive.entries_hint() {
        return Err(StoreError::Damaged(format!("it lists {count} of its {} entries", archive.entries_hint())));
    }
    entries.reverse();
    entries.sort_by(|a, b| a.path.cmp(&b.path));
    entries.dedup_by(|a, b| a.path == b.path);
    Ok(entries)
}

/// Names are UTF-8 whether or not they are flagged so, or else in the DOS code page.
fn decode_name(bytes: &[u8]) -> String {
    let as_dos = |_| oem_cp::decode_string_complete_table(bytes, &oem_cp::code_table::DECODING_TABLE_CP437);
    std::str::from_utf8(bytes).map_or_else(as_dos, str::to_owned)
}

fn write(archive: &ZipArchive<FileReader>, entry: &Entry, tree: &Tree, meter: &Meter) -> Result<(), StoreError> {
    let stored =
        archive.get_entry(entry.position).map_err(|error| StoreError::Damaged(format!("{}: {error}", entry.path)))?;
    let capacity = entry.position.compressed_size_hint().clamp(1, 128 * 1024) as usize;
    let raw = BufReader::with_capacity(capacity, stored.reader());
    let mut content: Box<dyn Read> = match entry.method {
        CompressionMethod::STORE => Box::new(raw),
        CompressionMethod::DEFLATE => Box::new(flate2::bufread::DeflateDecoder::new(raw)),
        // Windows Explorer picks this by itself for large archives.
        CompressionMethod::DEFLATE64 => Box::new(deflate64::Deflate64Decoder::with_buffer(raw)),
        CompressionMethod::BZIP2 => Box::new(bzip2::bufread::BzDecoder::new(raw)),
        CompressionMethod::XZ => Box::new(lzma_rust2::XzReader::new(raw, false)),
        CompressionMethod::ZSTD => Box::new(zstd::Decoder::with_buffer(raw).map_err(StoreError::damaged)?),
        other => return Err(StoreError::Unsupported(format!("the compression method {other}"))),
    };
    if entry.mode.is_some_and(|mode| mode & FILE_KIND == SYMLINK) {
        meter.advance(entry.size())?;
        return tree.link_from(&entry.path, &mut content);
    }
    let declared = Declared { mode: entry.mode, size: Some(entry.size()), crc: Some(entry.crc) };
    tree.file(&entry.path, declared, &mut content, Some(meter))
}
