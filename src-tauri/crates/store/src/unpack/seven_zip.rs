use std::{
    fs::File,
    io::{BufReader, Read},
};

use sevenz_rust2::{ArchiveEntry, ArchiveReader, Error, Password};
use turnkey_host::{Job, Meter, Phase};

use super::{FILE_KIND, SYMLINK};
use crate::{Declared, StoreError, Tree, scratch};

pub(super) fn unpack(file: File, tree: &Tree, job: &Job) -> Result<(), StoreError> {
    let mut archive =
        ArchiveReader::new(BufReader::with_capacity(128 * 1024, file), Password::empty()).map_err(explain)?;
    // More threads would each hold a whole block in memory.
    archive.set_thread_count(1);
    let entries = &archive.archive().files;
    entries.iter().try_for_each(|entry| tree.checked(&entry.name).map(drop))?;
    let total = entries.iter().map(|entry| entry.size).fold(0, u64::saturating_add);
    scratch::require_space(tree.root(), total)?;
    let meter = job.measure(Phase::Unpack, Some(total));

    let mut failure = None;
    let read = archive.for_each_entries(|entry, content| {
        write(entry, content, tree, &meter).map(|()| true).map_err(|error| {
            failure = Some(error);
            Error::Other("stopped".into())
        })
    });
    failure.map_or_else(|| read.map_err(explain), Err)
}

fn write(entry: &ArchiveEntry, content: &mut dyn Read, tree: &Tree, meter: &Meter) -> Result<(), StoreError> {
    const HAS_UNIX_MODE: u32 = 0x8000;
    let mode = (entry.windows_attributes & HAS_UNIX_MODE != 0).then_some(entry.windows_attributes >> 16);
    match mode.map(|mode| mode & FILE_KIND) {
        _ if entry.is_anti_item => Ok(()),
        _ if entry.is_directory => tree.folder(&entry.name, mode),
        Some(SYMLINK) => tree.link_from(&entry.name, content),
        _ => tree.file(&entry.name, Declared { mode, size: Some(entry.size), crc: None }, content, Some(meter)),
    }
}

fn explain(error: Error) -> StoreError {
    match error {
        Error::PasswordRequired | Error::MaybeBadPassword(_) => StoreError::Unsupported("a password".to_owned()),
        Error::UnsupportedCompressionMethod(name) if name.contains("AES") => {
            StoreError::Unsupported("a password".to_owned())
        }
        Error::UnsupportedCompressionMethod(name) => StoreError::Unsupported(format!("the compression method {name}")),
        Error::Io(error, _) => StoreError::reading(error, "the 7z file"),
        other => StoreError::damaged(other),
    }
}
