//! File content, by `p4 print` of exact revisions, so that a submit during a fetch changes nothing.

use std::{collections::HashMap, fs, ops::ControlFlow};

use turnkey_host::{Control, IoContext, Location};

use super::{Perforce, PerforceError, command::Call};
use crate::{BatchSink, FileKind, Item, ProviderError, Sink};

/// Starts the handle of a UTF-16 file, which only `print -o` writes as its author saved it.
pub(super) const THROUGH_FILE: &str = "utf16:";

impl Perforce {
    pub(super) fn print_from(
        &self,
        location: &Location,
        item: &Item,
        start: u64,
        control: &Control,
        sink: Sink<'_>,
    ) -> Result<(), ProviderError> {
        let mut from = |start: u64| {
            let (mut offset, words) = (start, ["print", "--offset", &start.to_string()]);
            self.print(
                &words[..if start > 0 { 3 } else { 1 }],
                &[(location.clone(), item)],
                control,
                &mut |_, bytes| {
                    offset += bytes.len() as u64;
                    sink(offset - bytes.len() as u64, bytes)
                },
            )
        };
        if start == 0 || item.kind != FileKind::Exact || item.handle.starts_with(THROUGH_FILE) {
            return from(0);
        }
        match from(start) {
            // Clients and servers before 2022.1 have no `--offset`.
            Err(ProviderError::Perforce(PerforceError::Other(_))) => from(0),
            result => result,
        }
    }

    pub(super) fn print_all(
        &self,
        files: &[(Location, &Item)],
        control: &Control,
        sink: BatchSink<'_>,
    ) -> Result<(), ProviderError> {
        self.print(&["print"], files, control, sink)
    }

    fn print(
        &self,
        words: &[&str],
        files: &[(Location, &Item)],
        control: &Control,
        sink: BatchSink<'_>,
    ) -> Result<(), ProviderError> {
        let (mut revisions, mut awaited) = (Vec::new(), HashMap::new());
        for (index, (location, item)) in files.iter().enumerate() {
            if let Some(revision) = item.handle.strip_prefix(THROUGH_FILE) {
                let bytes = self.print_through_file(location, revision, control)?;
                if sink(index, &[]).is_break() || sink(index, &bytes).is_break() {
                    return Ok(());
                }
                continue;
            }
            awaited.insert(item.handle.rsplit_once('#').map_or(&*item.handle, |(path, _)| path), index);
            revisions.push(item.handle.clone());
        }
        if revisions.is_empty() {
            return Ok(());
        }
        let (mut current, mut flow) = (None, ControlFlow::Continue(()));
        self.run(Call { words, files: &revisions, ..Call::default() }, control, &mut |record| {
            if record.is("stat") {
                current = record.text("depotFile").and_then(|path| awaited.remove(&*path));
            }
            let data = if record.is("stat") {
                Some(&[][..])
            } else {
                record.bytes("data").filter(|data| !data.is_empty() && !record.is("info"))
            };
            flow = current.zip(data).map_or(ControlFlow::Continue(()), |(index, data)| sink(index, data));
            flow
        })?;
        match awaited.into_values().min().filter(|_| flow.is_continue()) {
            Some(index) => Err(ProviderError::NotFound(files[index].0.clone())),
            None => Ok(()),
        }
    }

    fn print_through_file(
        &self,
        location: &Location,
        revision: &str,
        control: &Control,
    ) -> Result<Vec<u8>, ProviderError> {
        let folder = tempfile::tempdir().doing("create", &std::env::temp_dir())?;
        let path = folder.path().join("printed");
        self.query(&["print", "-q", "-o", &path.to_string_lossy(), revision], control)?;
        if !path.exists() {
            return Err(ProviderError::NotFound(location.clone()));
        }
        Ok(fs::read(&path).doing("read", &path)?)
    }
}
