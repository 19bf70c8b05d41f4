//! Fetch, verify and unpack: from a package's source to its files in scratch.

use std::path::{Path, PathBuf};

use turnkey_host::{Diagnostic, Explain, Job, Location, Phase, text};
use turnkey_manifest::Selector;
use turnkey_providers::ProviderError;
use turnkey_store::{Content, Format, Scratch, StoreError, Tree};

use super::Run;
use crate::{Error, catalog::Origin};

pub(super) struct Staged<'a> {
    pub content: Content,
    pub origin: &'a Origin,
    pub shape: Shape,
    pub sha256: Option<String>,
}

/// What the package was before it was put into scratch.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Shape {
    Archive,
    Folder,
    File(String),
}

/// A hash that a file must have, and who says so.
struct Expected {
    sha256: String,
    authority: String,
}

impl<'a> Run<'a> {
    /// Tries the source, then each mirror.
    pub(super) fn stage(&self, scratch: &Scratch) -> Result<Staged<'a>, Error> {
        let origins = &self.install.package.origins;
        let mut result = Err(StoreError::Empty.into());
        for (index, origin) in origins.iter().enumerate() {
            let root = scratch.path(&format!("content-{index}"));
            result = self.stage_from(origin, root.clone());
            let (Err(error), Some(next)) = (&result, origins.get(index + 1)) else { break };
            self.job.control.checkpoint()?;
            let message = format!("{}; trying the mirror {}", error.problem().message, next.location);
            self.job.warn(Diagnostic::warning("mirror-used", message).in_file(&origin.location));
            // Only to free the space now: scratch is cleared in the end anyway.
            let _ = std::fs::remove_dir_all(root);
        }
        result
    }

    fn stage_from(&self, origin: &'a Origin, root: PathBuf) -> Result<Staged<'a>, Error> {
        let (provider, control) = (self.session.providers.of(&origin.location)?, &self.job.control);
        let local = |location: &Location| -> Result<PathBuf, Error> {
            Ok(provider.local_path(location)?.ok_or_else(|| ProviderError::NoProvider(location.clone()))?)
        };
        let selector =
            if origin.is_literal { Selector::Item(origin.location.clone()) } else { Selector::of(&origin.location) };
        let (location, pattern) = match selector {
            Selector::Item(location) => (location, Vec::new()),
            Selector::Matching { folder, pattern } => match self.session.only_match(&origin.location) {
                Some(file) => (file, Vec::new()),
                None => (folder, pattern),
            },
        };
        let tree = Tree::create(root, self.session.machine.os)?;
        let (shape, sha256) = if provider.stat(&location, control)?.is_folder {
            if origin.sha256.is_some() {
                return Err(Error::HashOfFolder(origin.location.to_string()));
            }
            let filter = |path: &[&str], is_folder: bool| match is_folder {
                true => Selector::may_include_below(&pattern, path),
                false => Selector::includes(&pattern, path),
            };
            turnkey_store::copy_folder(&local(&location)?, &filter, &tree, self.job)?;
            (Shape::Folder, None)
        } else {
            let expected = self.expected_hashes(origin, &location)?;
            let (shape, sha256) = place_file(&local(&location)?, &location, &expected, &tree, self.job)?;
            (shape, Some(sha256))
        };
        let content = tree.finish()?;
        if content.files().is_empty() {
            return Err(StoreError::Empty.into());
        }
        Ok(Staged { content, origin, shape, sha256 })
    }

    fn expected_hashes(&self, origin: &Origin, file: &Location) -> Result<Vec<Expected>, Error> {
        let mut expected = Vec::from_iter(
            origin.sha256.clone().map(|sha256| Expected { sha256, authority: "its manifest".to_owned() }),
        );
        let beside = file.parent().child(&format!("{}.sha256", file.name()));
        match self.session.providers.of(file)?.read_small(&beside, 64 * 1024, &self.job.control) {
            Ok(bytes) => {
                let sha256 = hash_in(&text::decode(&bytes), file.name())
                    .ok_or_else(|| Error::BadHashFile(beside.to_string()))?;
                expected.push(Expected { sha256, authority: beside.name().to_owned() });
            }
            Err(error) if error.is_not_found() => {}
            Err(error) => return Err(error.into()),
        }
        Ok(expected)
    }
}

/// Unpacks or copies a file while another thread hashes it. Scratch is no place yet, so nothing unverified gets out.
fn place_file(
    path: &Path,
    location: &Location,
    expected: &[Expected],
    tree: &Tree,
    job: &Job,
) -> Result<(Shape, String), Error> {
    let name = location.name();
    let (placed, sha256) = std::thread::scope(|scope| {
        let hashing = scope.spawn(|| turnkey_store::sha256_of_file(path, |_| job.control.checkpoint()));
        let placed = Format::of(path, name).and_then(|format| match format {
            Some(format) => turnkey_store::unpack(path, format, tree, job).map(|()| Shape::Archive),
            None => turnkey_store::copy_file(path, name, tree, job).map(|()| Shape::File(name.to_owned())),
        });
        job.begin(Phase::Verify);
        (placed, hashing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    let sha256 = sha256?;
    // A wrong hash explains a damaged archive better than the damage does.
    if let Some(Expected { sha256: expected, authority }) = expected.iter().find(|expected| expected.sha256 != sha256) {
        return Err(Error::HashMismatch {
            location: location.to_string(),
            authority: authority.clone(),
            found: sha256,
            expected: expected.clone(),
        });
    }
    let shape = placed.map_err(|fault| match fault {
        StoreError::Cancelled(_) | StoreError::File(_) | StoreError::NotAnArchive { .. } => fault.into(),
        fault => Error::Unpack { location: location.to_string(), fault },
    })?;
    Ok((shape, sha256))
}

/// The hash in what sha256sum, `shasum --tag`, certutil or Get-FileHash wrote; of several, the one for `name`.
fn hash_in(text: &str, name: &str) -> Option<String> {
    let hash = |line: &str| {
        line.split(|c: char| !c.is_ascii_alphanumeric())
            .find(|word| word.len() == 64 && word.bytes().all(|byte| byte.is_ascii_hexdigit()))
            .map(str::to_lowercase)
    };
    text.lines().filter(|line| line.contains(name)).find_map(hash).or_else(|| text.lines().find_map(hash))
}
