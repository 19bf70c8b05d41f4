//! Making zips, of any size.

use std::{
    fs::File,
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
    time::{SystemTime, UNIX_EPOCH},
};

use flate2::{Compression, write::DeflateEncoder};
use rawzip::{CompressionMethod, ZipArchiveWriter, time::UtcDateTime};
use turnkey_host::{Control, IoContext};

use crate::{StoreError, tree};

pub struct ZipWriter {
    archive: ZipArchiveWriter<BufWriter<File>>,
    path: PathBuf,
}

impl ZipWriter {
    pub fn create(path: &Path) -> Result<Self, StoreError> {
        let file = File::create(path).doing("create", path)?;
        Ok(Self { archive: ZipArchiveWriter::new(BufWriter::new(file)), path: path.to_owned() })
    }

    /// A file that is executable stays so, whatever `is_executable` says.
    pub fn add_file(
        &mut self,
        name: &str,
        path: &Path,
        is_executable: bool,
        control: &Control,
    ) -> Result<(), StoreError> {
        let mut file = File::open(path).doing("read", path)?;
        let metadata = file.metadata().doing("read", path)?;
        let is_executable = is_executable || tree::mode_of(&metadata).is_some_and(|mode| mode & 0o100 != 0);
        let modified = metadata.modified().unwrap_or(UNIX_EPOCH);
        let mut buffer = vec![0; metadata.len().clamp(1, 256 * 1024) as usize];
        self.entry(name, is_executable, modified, |write| {
            while let count @ 1.. = file.read(&mut buffer).doing("read", path)? {
                control.checkpoint()?;
                write(&buffer[..count])?;
            }
            Ok(())
        })
    }

    pub fn add_bytes(&mut self, name: &str, bytes: &[u8], is_executable: bool) -> Result<(), StoreError> {
        self.entry(name, is_executable, UNIX_EPOCH, |write| write(bytes))
    }

    fn entry(
        &mut self,
        name: &str,
        is_executable: bool,
        modified: SystemTime,
        pour: impl FnOnce(&mut dyn FnMut(&[u8]) -> Result<(), StoreError>) -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        // A zip's dates start in 1980.
        const EARLIEST: i64 = 315_532_800;
        let (path, seconds) =
            (&self.path, modified.duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs() as i64));
        let file = self.archive.new_file(name).compression_method(CompressionMethod::DEFLATE);
        let file = file.unix_permissions(if is_executable { 0o100_755 } else { 0o100_644 });
        let file = file.last_modified(UtcDateTime::from_unix(seconds.max(EARLIEST)));
        let (mut entry, config) = file.start().map_err(io::Error::other).doing("write", path)?;
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::new(3)));
        pour(&mut |bytes| Ok(writer.write_all(bytes).doing("write", path)?))?;
        let (encoder, descriptor) = writer.finish().map_err(io::Error::other).doing("write", path)?;
        encoder.finish().doing("write", path)?;
        Ok(entry.finish(descriptor).map(drop).map_err(io::Error::other).doing("write", path)?)
    }

    pub fn finish(self) -> Result<(), StoreError> {
        let file = self.archive.finish().map_err(io::Error::other).and_then(|buffered| Ok(buffered.into_inner()?));
        Ok(file.and_then(|file| file.sync_all()).doing("write", &self.path)?)
    }
}
