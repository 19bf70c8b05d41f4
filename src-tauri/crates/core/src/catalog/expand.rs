//! From the chain's `FileSource`s to entries. Only the folders of the platforms asked about are listed.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use turnkey_host::{Diagnostic, Explain, Location, Severity};
use turnkey_manifest::{Bindings, Draft, Entry, EntryError, FileSource, limits};

use super::{
    chain::{Chain, ManifestFile},
    names::Names,
    walk::Walk,
};
use crate::Session;

pub(super) struct Found {
    pub entry: Entry,
    pub size: Option<u64>,
    /// The source is a name that was found, so nothing in it is a wildcard.
    pub is_literal: bool,
}

/// What one `FileSource` gave.
pub(super) struct Expansion<'a> {
    pub file: &'a ManifestFile,
    pub line: u32,
    pub found: Vec<Found>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(super) struct Expander<'a> {
    pub session: &'a Session,
    pub chain: &'a Chain,
    pub names: &'a Names,
    pub used: AtomicUsize,
}

impl<'a> Expander<'a> {
    pub fn expand(&self, file: &'a ManifestFile, written: &FileSource) -> Expansion<'a> {
        let mut expansion = Expansion {
            file,
            line: written.platform.line.max(written.line),
            found: Vec::new(),
            diagnostics: Vec::new(),
        };
        let scope = self.chain.variables.as_of(file.moment, &file.locals);
        let drafts = written.drafts(scope, &file.folder, &file.locals, self.used.load(Relaxed));
        let drafts = drafts.map_err(|error| expansion.reject(&error)).unwrap_or_default();
        self.used.fetch_add(drafts.len(), Relaxed);
        for draft in drafts.iter().filter(|draft| self.is_wanted(draft, &Bindings::default())) {
            match draft.file_expansion() {
                Ok(Some(pattern)) => self.search(draft, &pattern, drafts.len() == 1, &mut expansion),
                Ok(None) => expansion.add(draft.entry().map(|entry| Found {
                    size: self.local_size(&entry),
                    entry,
                    is_literal: false,
                })),
                Err(error) => expansion.reject(&error),
            }
        }
        expansion
    }

    fn is_wanted(&self, draft: &Draft<'_>, captures: &Bindings) -> bool {
        self.names.wants_all() || draft.platforms(captures).is_none_or(|written| self.names.wants(&written))
    }

    fn local_size(&self, entry: &Entry) -> Option<u64> {
        entry.source.to_path().and_then(|_| {
            self.session.providers.of(&entry.source).ok()?.stat(&entry.source, &self.session.control).ok()?.size
        })
    }

    fn search(&self, draft: &Draft<'_>, pattern: &Location, is_alone: bool, expansion: &mut Expansion<'_>) {
        let line = draft.written.source.location.line;
        let keep = |captures: &Bindings| self.is_wanted(draft, captures);
        let walk = match self
            .session
            .providers
            .of(pattern)
            .map(|provider| Walk::new(provider, &self.session.control, pattern, &keep))
        {
            Ok(Ok(walk)) => walk,
            Ok(Err(error)) => return expansion.report(line, Severity::Error, &error),
            Err(error) => return expansion.report(line, Severity::Error, &error),
        };
        let matches = walk.run();
        for error in &matches.errors {
            // One entry for every platform is the custom, and few studios have a folder for each.
            let missing = if is_alone { Severity::Warning } else { Severity::Note };
            expansion.report(line, if error.is_not_found() { missing } else { Severity::Error }, error);
        }
        if matches.found.is_empty() && matches.errors.is_empty() {
            let note = Diagnostic::note("no-matches", format!("nothing matches {pattern}"));
            expansion.diagnostics.push(note.at(&expansion.file.location, line));
        }
        let more = matches.found.len().saturating_sub(1);
        if let Err(error) = limits::ENTRIES.allow(self.used.fetch_add(more, Relaxed) + more) {
            return expansion.report(line, Severity::Error, &error);
        }
        for found in &matches.found {
            expansion.add(draft.entry_for(&found.captures, &found.location, walk.fetched(found)).map(|entry| {
                let is_literal = entry.source == found.location;
                Found { entry, size: found.item.size.filter(|_| is_literal), is_literal }
            }));
        }
    }
}

impl Expansion<'_> {
    fn add(&mut self, found: Result<Found, EntryError>) {
        match found {
            Ok(found) => self.found.push(found),
            Err(error) => self.reject(&error),
        }
    }

    fn reject(&mut self, error: &EntryError) {
        self.report(error.line, Severity::Error, error);
    }

    fn report(&mut self, line: u32, severity: Severity, error: &impl Explain) {
        let diagnostic = Diagnostic::of(severity, error).at(&self.file.location, line);
        if self.diagnostics.last() != Some(&diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }
}
