//! Tar, plain or compressed. Its unpacked size is not known ahead, so progress counts the archive's own bytes.

use std::{
    fs::File,
    io::{self, BufReader, Read},
};

use tar::{Archive, EntryType};
use turnkey_host::{Job, Meter, Phase};

use super::Format;
use crate::{Declared, StoreError, Tree, scratch};

pub(super) fn unpack(file: File, size: u64, format: Format, tree: &Tree, job: &Job) -> Result<(), StoreError> {
    scratch::require_space(tree.root(), size)?;
    let meter = job.measure(Phase::Unpack, Some(size));
    let raw = BufReader::with_capacity(64 * 1024, Metered { file, meter: &meter });
    let stream: Box<dyn Read> = match format {
        Format::TarGzip => Box::new(flate2::bufread::MultiGzDecoder::new(raw)),
        Format::TarXz => Box::new(lzma_rust2::XzReader::new(raw, true)),
        Format::TarZstd => {
            let mut decoder = zstd::Decoder::with_buffer(raw).map_err(StoreError::damaged)?;
            // Large SDKs are often packed with `--long`.
            decoder.window_log_max(31).map_err(StoreError::damaged)?;
            Box::new(decoder)
        }
        Format::TarBzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(raw)),
        _ => Box::new(raw),
    };
    let result = write_entries(Archive::new(stream), tree);
    job.control.checkpoint()?;
    result
}

fn write_entries(mut archive: Archive<impl Read>, tree: &Tree) -> Result<(), StoreError> {
    let unreadable = |error| StoreError::reading(error, "the tar file");
    for entry in archive.entries().map_err(unreadable)? {
        let mut entry = entry.map_err(unreadable)?;
        let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let target = String::from_utf8_lossy(&entry.link_name_bytes().unwrap_or_default()).into_owned();
        let declared = Declared { mode: entry.header().mode().ok(), size: Some(entry.size()), crc: None };
        match entry.header().entry_type() {
            EntryType::Directory => tree.folder(&name, declared.mode)?,
            EntryType::Regular if name.ends_with('/') => tree.folder(&name, declared.mode)?,
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                tree.file(&name, declared, &mut entry, None)?
            }
            EntryType::Symlink => tree.link(&name, &target)?,
            EntryType::Link => tree.hard_link(&name, &target)?,
            // Devices, pipes and global headers have no place in an SDK.
            _ => {}
        }
    }
    // Reading on checks the compressor's checksum. A tar ends in two empty blocks, of which one has been read.
    match io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(unreadable)? {
        0 => Err(StoreError::damaged("the tar file has no end mark")),
        _ => Ok(()),
    }
}

struct Metered<'a> {
    file: File,
    meter: &'a Meter,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.meter.advance(count as u64).map_err(io::Error::other)?;
        Ok(count)
    }
}
