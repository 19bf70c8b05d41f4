//! Archives. Each format streams its entries into a [`Tree`], so memory does not grow with their size.

mod inflate;
mod seven_zip;
mod tar;
mod zip;

use std::{fs::File, io::Read, path::Path};

use turnkey_host::{IoContext, Job};

pub use self::zip::{ReadAt, ZipFile};
use crate::{StoreError, Tree};

const ARCHIVE_ENDINGS: [&str; 11] =
    [".zip", ".7z", ".tar", ".tar.gz", ".tgz", ".tar.xz", ".txz", ".tar.zst", ".tzst", ".tar.bz2", ".tbz2"];
/// Zips and compressed files that are meant to stay whole.
const WHOLE_ENDINGS: [&str; 14] = [
    ".apk", ".apks", ".aab", ".obb", ".ipa", ".ipsw", ".jar", ".msix", ".nupkg", ".vsix", ".gz", ".xz", ".zst", ".bz2",
];

const SYMLINK: u32 = 0o120_000;
const FILE_KIND: u32 = 0o170_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Zip,
    SevenZip,
    Tar,
    TarGzip,
    TarXz,
    TarZstd,
    TarBzip2,
}

impl Format {
    /// The format of a file that was published as `name`; `None` if it is not to be unpacked. The name says whether
    /// it should be an archive, and the first bytes say which kind.
    pub fn of(file: &Path, name: &str) -> Result<Option<Self>, StoreError> {
        let mut start = Vec::new();
        File::open(file).and_then(|file| file.take(512).read_to_end(&mut start)).doing("read", file)?;
        let ends_in = |endings: &[&str]| endings.iter().any(|ending| name.to_lowercase().ends_with(ending));
        let format = Self::by_signature(&start);
        if !Self::is_archive_name(name) {
            return Ok(format.filter(|_| !ends_in(&WHOLE_ENDINGS)));
        }
        let looks_like = match (format, start.trim_ascii_start()) {
            (Some(format), _) => return Ok(Some(format)),
            (None, []) => "is empty",
            (None, [b'<', ..]) => "is a web page, perhaps one that asks to sign in",
            (None, [b'v', b'e', b'r', b's', b'i', b'o', b'n', b' ', ..]) => "is a Git LFS pointer",
            // A self-extracting zip starts with a program, and an old tar has no signature.
            (None, [b'M', b'Z', ..]) if ends_in(&[".zip"]) => return Ok(Some(Self::Zip)),
            (None, _) if ends_in(&[".tar"]) => return Ok(Some(Self::Tar)),
            (None, _) => "starts with something else",
        };
        Err(StoreError::NotAnArchive { name: name.to_owned(), looks_like })
    }

    pub fn is_archive_name(name: &str) -> bool {
        ARCHIVE_ENDINGS.iter().any(|ending| name.to_lowercase().ends_with(ending))
    }

    fn by_signature(start: &[u8]) -> Option<Self> {
        Some(match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => Self::Zip,
            [b'7', b'z', 0xbc, 0xaf, ..] => Self::SevenZip,
            [0x1f, 0x8b, ..] => Self::TarGzip,
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Self::TarXz,
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::TarZstd,
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::TarBzip2,
            _ if start.get(257..262) == Some(b"ustar") => Self::Tar,
            _ => return None,
        })
    }
}

pub fn unpack(archive: &Path, format: Format, tree: &Tree, job: &Job) -> Result<(), StoreError> {
    let file = File::open(archive).doing("open", archive)?;
    let size = file.metadata().doing("read", archive)?.len();
    match format {
        Format::Zip => zip::unpack(file, tree, job),
        Format::SevenZip => seven_zip::unpack(file, tree, job),
        _ => tar::unpack(file, size, format, tree, job),
    }
}
