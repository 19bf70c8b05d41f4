//! `file:`: local disks and file shares.

use std::{
    collections::HashMap,
    fs::{self, DirEntry, File},
    io::{self, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
    sync::Mutex,
};

use turnkey_host::{Control, FileError, Location, Machine, Os, files, locked, text};

use crate::{Item, Provider, ProviderError, Sink, Span, smb};

pub(crate) struct FileProvider {
    machine: Machine,
    /// By server and share. A failure is kept too, so that a refused password is not asked for again.
    mounts: Mutex<HashMap<(String, String), Option<PathBuf>>>,
}

impl FileProvider {
    pub fn new(machine: &Machine) -> Self {
        Self { machine: machine.clone(), mounts: Mutex::default() }
    }

    fn path(&self, location: &Location) -> Result<PathBuf, ProviderError> {
        let root = location.root();
        let as_written =
            || PathBuf::from(location.path().trim_start_matches("smb:").replace('/', std::path::MAIN_SEPARATOR_STR));
        let Some(server) =
            root.strip_prefix("smb://").or(root.strip_prefix("//")).map(|rest| rest.trim_end_matches('/'))
        else {
            return if root == "/" || cfg!(windows) {
                Ok(as_written())
            } else {
                Err(ProviderError::WindowsDrive(location.clone()))
            };
        };
        // `file://mnt/sdks` is a common way to write `/mnt/sdks`.
        if cfg!(windows) || root.starts_with("//") && Path::new("/").join(server).is_dir() {
            return Ok(as_written());
        }
        let mut names = location.components();
        let share = names.next().unwrap_or_default();
        let mount = if self.machine.os == Os::Mac {
            self.mount_on_mac(server, share)
        } else {
            self.existing_mount(server, share)
        };
        let mount =
            mount.ok_or_else(|| ProviderError::NotMounted { server: server.to_owned(), share: share.to_owned() })?;
        Ok(names.fold(mount, |path, name| path.join(name)))
    }

    fn mount_on_mac(&self, server: &str, share: &str) -> Option<PathBuf> {
        let mount = || smb::mount(&self.machine, server, share);
        locked(&self.mounts).entry((server.to_owned(), share.to_owned())).or_insert_with(mount).clone()
    }

    fn existing_mount(&self, server: &str, share: &str) -> Option<PathBuf> {
        let by_desktop = || {
            let gvfs = self.machine.env.path("XDG_RUNTIME_DIR")?.join("gvfs");
            let wanted = [format!("server={server}"), format!("share={share}")];
            let fits = |name: &String| {
                wanted.iter().all(|part| name.split([':', ',']).any(|found| found.eq_ignore_ascii_case(part)))
            };
            files::names_in(&gvfs).into_iter().find(fits).map(|name| gvfs.join(name))
        };
        mount_point(&text::read(Path::new("/proc/mounts")).unwrap_or_default(), server, share).or_else(by_desktop)
    }

    fn with_path<T>(
        &self,
        action: &'static str,
        location: &Location,
        work: impl FnOnce(&Path) -> io::Result<T>,
    ) -> Result<T, ProviderError> {
        let path = self.path(location)?;
        work(&path).map_err(|source| match source.kind() {
            // A name that Windows cannot hold, such as one with `*`, is not there either.
            kind if files::is_absent(&source) || kind == io::ErrorKind::InvalidFilename => {
                ProviderError::NotFound(location.clone())
            }
            _ => FileError { action, path, source }.into(),
        })
    }
}

impl Provider for FileProvider {
    fn list(&self, folder: &Location, _: &Control) -> Result<Vec<Item>, ProviderError> {
        self.with_path("list", folder, |path| {
            fs::read_dir(path)?.filter_map(|entry| entry.map(listed).transpose()).collect()
        })
    }

    fn stat(&self, location: &Location, _: &Control) -> Result<Item, ProviderError> {
        let metadata = self.with_path("read", location, |path| fs::metadata(path))?;
        let size = metadata.is_file().then_some(metadata.len());
        Ok(Item { name: location.name().into_owned(), is_folder: metadata.is_dir(), size, ..Item::default() })
    }

    fn read(
        &self,
        location: &Location,
        _: &Item,
        span: Span,
        _: &Control,
        sink: Sink<'_>,
    ) -> Result<(), ProviderError> {
        self.with_path("read", location, |path| {
            let (mut file, mut buffer, mut offset) = (File::open(path)?, vec![0; 16 * 1024], span.start);
            file.seek(SeekFrom::Start(offset))?;
            while let count @ 1.. = file.read(&mut buffer)?
                && sink(offset, &buffer[..count]).is_continue()
            {
                offset += count as u64;
            }
            Ok(())
        })
    }

    fn local_path(&self, location: &Location) -> Result<Option<PathBuf>, ProviderError> {
        self.path(location).map(Some)
    }
}

/// `None` for a dangling link, or a name that no manifest could spell.
fn listed(entry: DirEntry) -> Option<Item> {
    let name = entry.file_name().into_string().ok()?;
    let kind = entry.file_type().ok()?;
    let is_folder = if kind.is_symlink() { fs::metadata(entry.path()).ok()?.is_dir() } else { kind.is_dir() };
    #[cfg(windows)]
    let is_hidden =
        entry.metadata().is_ok_and(|metadata| std::os::windows::fs::MetadataExt::file_attributes(&metadata) & 2 != 0);
    #[cfg(not(windows))]
    let is_hidden = false;
    Some(Item { name, is_folder, is_hidden, ..Item::default() })
}

fn mount_point(mounts: &str, server: &str, share: &str) -> Option<PathBuf> {
    mounts.lines().find_map(|line| {
        let mut fields = line.split(' ').map(|field| field.replace(r"\040", " "));
        let is_share = text::same_ignoring_case(fields.next()?.trim_end_matches('/'), &format!("//{server}/{share}"));
        fields.next().filter(|_| is_share).map(PathBuf::from)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mounted_share_is_found_by_server_and_name() {
        let mounts = "/dev/sda / ext4 rw 0 0\n//NAS/Game\\040Sdks /mnt/game\\040sdks cifs rw 0 0\n";
        assert_eq!(mount_point(mounts, "nas", "game sdks"), Some("/mnt/game sdks".into()));
        assert_eq!(mount_point(mounts, "nas", "game"), None);
    }
}
