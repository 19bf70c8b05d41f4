//! `perforce:`, through the user's own `p4`. Nothing here needs a workspace.

mod account;
mod command;
mod error;
pub mod marshal;
mod print;
mod workspace;

use std::{collections::HashMap, sync::Mutex};

pub use account::{PerforceAccount, PerforceState};
pub use error::PerforceError;
use turnkey_host::{Control, Location, Machine, Scheme};

use self::{command::Call, marshal::Record};
use crate::{BatchSink, FileKind, Filter, Item, Provider, ProviderError, Sink, Span, options::SharedOptions};

pub struct Perforce {
    machine: Machine,
    options: SharedOptions,
    /// Set once the server has said that p4's own choice is wrong.
    charset: Mutex<Option<&'static str>>,
}

impl Perforce {
    pub(crate) fn new(machine: &Machine, options: SharedOptions) -> Self {
        Self { machine: machine.clone(), options, charset: Mutex::default() }
    }

    /// The files that exist at a path, each with its depot path.
    fn fstat(&self, path: &str, revision: &str, control: &Control) -> Result<Vec<(String, Item)>, ProviderError> {
        Ok(self.query(&["fstat", "-Ol", &format!("{path}{revision}")], control)?.iter().filter_map(file).collect())
    }

    fn dirs(
        &self,
        flags: &[&str],
        path: &str,
        revision: &str,
        control: &Control,
    ) -> Result<Vec<(String, Item)>, ProviderError> {
        let records = self.query(&[&["dirs"], flags, &[&format!("{path}{revision}")]].concat(), control)?;
        let mut paths: Vec<_> = records.iter().filter_map(|record| record.text("dir")).collect();
        paths.sort();
        paths.dedup();
        Ok(paths
            .into_iter()
            .map(|path| (path.clone(), Item { name: last_name(&path), is_folder: true, ..Item::default() }))
            .collect())
    }

    /// Every file below a folder. One query is one moment of the depot; where the server's limits make it several,
    /// they are pinned to one changelist.
    fn tree(&self, folder: &str, revision: &str, control: &Control) -> Result<Vec<(String, Item)>, ProviderError> {
        let everything = format!("{folder}/...");
        match self.fstat(&everything, revision, control) {
            Err(ProviderError::Perforce(PerforceError::TooLarge(_))) => {}
            files => return files,
        }
        let mut revision = revision.to_owned();
        if matches!(&*revision, "" | "#head") {
            let newest = self.query(&["changes", "-m1", "-s", "submitted"], control)?;
            revision = newest
                .first()
                .and_then(|change| change.number("change"))
                .map_or(revision, |change| format!("@{change}"));
        }
        let mut files = self.fstat(&format!("{folder}/*"), &revision, control)?;
        for (subfolder, _) in self.dirs(&[], &format!("{folder}/*"), &revision, control)? {
            files.extend(self.tree(&subfolder, &revision, control)?);
        }
        Ok(files)
    }
}

impl Provider for Perforce {
    fn list(&self, folder: &Location, control: &Control) -> Result<Vec<Item>, ProviderError> {
        let inside = folder.child_as_written("*");
        let mut found = self.dirs(&[], inside.path(), inside.suffix(), control)?;
        if folder.components().next().is_some() {
            found.extend(self.fstat(inside.path(), inside.suffix(), control)?);
        }
        // A depot has no empty folders.
        if found.is_empty() {
            Err(ProviderError::NotFound(folder.clone()))
        } else {
            Ok(found.into_iter().map(|(_, item)| item).collect())
        }
    }

    fn stat(&self, location: &Location, control: &Control) -> Result<Item, ProviderError> {
        let (path, revision) = (location.path().trim_end_matches('/'), location.suffix());
        let may_be_file = !location.ends_with_slash() && location.components().count() > 1;
        let mut found = if may_be_file { self.fstat(path, revision, control)? } else { Vec::new() };
        if found.is_empty() {
            found = self.dirs(&[], path, revision, control)?;
        }
        found.pop().map(|(_, item)| item).ok_or_else(|| ProviderError::NotFound(location.clone()))
    }

    fn search(&self, glob: &Location, control: &Control) -> Result<Option<Vec<(String, Item)>>, ProviderError> {
        let files = match self.query(&["files", "-e", "-i", &format!("{}{}", glob.path(), glob.suffix())], control) {
            // Over the server's limits, a walk asks for less at a time.
            Err(ProviderError::Perforce(PerforceError::TooLarge(_))) => return Ok(None),
            files => files?,
        };
        let revisions: Vec<_> = files
            .iter()
            .filter_map(|file| Some(format!("{}#{}", file.text("depotFile")?, file.text("rev")?)))
            .collect();
        let mut found = match revisions.as_slice() {
            [] => Vec::new(),
            files => self
                .collect(Call { words: &["fstat", "-Ol"], files, ..Call::default() }, control)?
                .iter()
                .filter_map(file)
                .collect(),
        };
        // A name with an extension is a file's, if any file has it.
        if found.is_empty() || !glob.name().contains('.') {
            found.extend(self.dirs(&["-i"], glob.path(), glob.suffix(), control)?);
        }
        Ok(Some(found.into_iter().map(|(path, item)| (relative(&path, 0), item)).collect()))
    }

    fn files_below(
        &self,
        folder: &Location,
        filter: Filter<'_>,
        control: &Control,
    ) -> Result<Vec<(String, Item)>, ProviderError> {
        let files = self.tree(folder.path().trim_end_matches('/'), folder.suffix(), control)?;
        // A server that ignores case may spell one folder in several ways, and the first is kept.
        let ignores_case = || {
            self.query(&["info"], control)
                .is_ok_and(|info| info.iter().any(|info| info.bytes("caseHandling") == Some(b"insensitive")))
        };
        let mut files: Vec<_> =
            files.into_iter().map(|(path, item)| (relative(&path, folder.components().count()), item)).collect();
        let respelled = with_one_spelling(files.iter().map(|(path, _)| path.as_str()));
        if files.iter().zip(&respelled).any(|((path, _), respelled)| path != respelled) && ignores_case() {
            files.iter_mut().zip(respelled).for_each(|((path, _), respelled)| *path = respelled);
        }
        files.retain(|(path, _)| (filter.admits)(&path.split('/').collect::<Vec<_>>(), false));
        Ok(files)
    }

    fn read(
        &self,
        location: &Location,
        item: &Item,
        span: Span,
        control: &Control,
        sink: Sink<'_>,
    ) -> Result<(), ProviderError> {
        self.print_from(location, item, span.start, control, sink)
    }

    fn batch_size(&self) -> usize {
        128
    }

    fn read_batch(
        &self,
        files: &[(Location, &Item)],
        control: &Control,
        sink: BatchSink<'_>,
    ) -> Result<(), ProviderError> {
        self.print_all(files, control, sink)
    }
}

fn file(record: &Record) -> Option<(String, Item)> {
    let (path, file_type) = (record.text("depotFile")?, record.text("headType")?);
    if matches!(&*record.text("headAction")?, "delete" | "move/delete" | "purge" | "archive") {
        return None;
    }
    let (base, modifiers) = file_type.split_once('+').unwrap_or((&file_type, ""));
    let is_utf16 = base.contains("utf16");
    let kind = match base {
        "symlink" => FileKind::Link,
        _ if base.contains("text") || base.contains("unicode") || base == "utf8" => FileKind::Text,
        _ => FileKind::Exact,
    };
    // The digest and the size are of the server's form, which for these types is not what p4 gives us.
    let is_translated = is_utf16
        || kind == FileKind::Link
        || base.contains("unicode")
        || base == "utf8"
        || base.starts_with('k')
        || modifiers.contains('k');
    let handle = format!("{path}#{}", record.text("headRev")?);
    let item = Item {
        name: last_name(&path),
        size: record.number("fileSize").filter(|_| !is_translated),
        md5: record.text("digest").filter(|_| !is_translated).map(|digest| digest.to_lowercase()),
        revision: Some(format!(
            "{handle} {} {}",
            record.text("headChange").unwrap_or_default(),
            record.text("digest").unwrap_or_default()
        )),
        has_mode: true,
        is_executable: modifiers.contains('x') || base.replace("text", "").contains('x'),
        handle: if is_utf16 { format!("{}{handle}", print::THROUGH_FILE) } else { handle },
        kind,
        ..Item::default()
    };
    Some((path, item))
}

fn last_name(depot_path: &str) -> String {
    Scheme::Perforce.unescape(depot_path.rsplit('/').next().unwrap_or_default()).into_owned()
}

/// A depot path less its first `skipped` names, unescaped.
fn relative(depot_path: &str, skipped: usize) -> String {
    let names: Vec<_> = depot_path.trim_start_matches('/').split('/').skip(skipped).collect();
    Scheme::Perforce.unescape(&names.join("/")).into_owned()
}

fn with_one_spelling<'a>(paths: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut spellings: HashMap<String, String> = HashMap::new();
    let respell = |path: &str| {
        path.split('/').fold(String::new(), |parent, name| {
            let own = if parent.is_empty() { name.to_owned() } else { format!("{parent}/{name}") };
            spellings.entry(own.to_lowercase()).or_insert(own).clone()
        })
    };
    paths.map(respell).collect()
}
