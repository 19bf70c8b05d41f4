//! Paths with `?`, `*` and `...`: finding what they match, and carrying the matched parts over to another pattern.

use std::path::{Path, PathBuf};

use regex::{Regex, RegexBuilder};
use turnkey_host::{FileError, files, text};

use crate::setting::resolve;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Piece<'a> {
    Text(&'a str),
    Wildcard(&'static str),
}

const ANY_DEPTH: &str = "...";

/// A folder, and what is wanted below it.
#[derive(Debug, Clone)]
pub(crate) struct Pattern {
    pub folder: PathBuf,
    /// With forward slashes. Empty if the pattern has no wildcard, and `folder` is then the whole path.
    below: String,
    regex: Option<Regex>,
    is_extensionless: bool,
}

#[derive(Debug, Clone, thiserror::Error)]
#[error("the pattern `{0}` is too long")]
pub(crate) struct PatternError(String);

impl Pattern {
    pub fn new(base: &Path, written: &str) -> Result<Self, PatternError> {
        let mut written = written.trim().trim_matches('"').replace('\\', "/");
        if written.ends_with('/') {
            written.push_str(ANY_DEPTH);
        }
        let last = written.rsplit('/').next().unwrap_or_default();
        let is_extensionless = last.len() > 1 && last.ends_with('.') && !last.ends_with("..");
        if is_extensionless {
            written.pop();
        }
        let Some(first) = [written.find(['*', '?']), written.find(ANY_DEPTH)].into_iter().flatten().min() else {
            return Ok(Self { folder: resolve(base, &written), below: String::new(), regex: None, is_extensionless });
        };
        let (folder, below) = written.split_at(written[..first].rfind('/').map_or(0, |slash| slash + 1));
        let below = below.split('/').filter(|name| !matches!(*name, "" | ".")).collect::<Vec<_>>().join("/");
        let regex = RegexBuilder::new(&expression(&below)).case_insensitive(true).dot_matches_new_line(true).build();
        let regex = Some(regex.map_err(|_| PatternError(written.chars().take(80).collect()))?);
        Ok(Self { folder: resolve(base, folder), below, regex, is_extensionless })
    }

    /// In a filter, a pattern with no slash, or one that starts with `...`, applies anywhere.
    pub fn filter(base: &Path, written: &str) -> Result<Self, PatternError> {
        let anywhere = |pattern: &str| Ok(Self { folder: PathBuf::new(), ..Self::new(base, pattern)? });
        match written {
            _ if written.starts_with(ANY_DEPTH) => anywhere(written),
            _ if !written.contains(['/', '\\']) => anywhere(&format!(".../{written}")),
            _ => Self::new(base, written),
        }
    }

    pub fn is_literal(&self) -> bool {
        self.regex.is_none()
    }

    /// Whether it leaves out next to nothing below its folder.
    pub fn takes_everything(&self) -> bool {
        self.below.contains(ANY_DEPTH) && self.below.chars().all(|character| "*./".contains(character))
    }

    /// This pattern's wildcards, below another folder.
    pub fn moved_to(&self, folder: PathBuf) -> Self {
        Self { folder, ..self.clone() }
    }

    pub fn has_wildcards_of(&self, other: &Self) -> bool {
        let wildcards = |pattern| pieces(pattern).into_iter().filter(|piece| matches!(piece, Piece::Wildcard(_)));
        wildcards(&self.below).eq(wildcards(&other.below))
    }

    pub fn matches(&self, path: &Path) -> bool {
        self.captures(path).is_some()
    }

    /// What each wildcard stands for in `path`.
    pub fn captures(&self, path: &Path) -> Option<Vec<String>> {
        let rest = relative(path, &self.folder)?;
        let Some(regex) = &self.regex else { return rest.is_empty().then(Vec::new) };
        if rest.is_empty() || self.is_extensionless && rest.rsplit('/').next().is_some_and(|name| name.contains('.')) {
            return None;
        }
        let groups = regex.captures(&rest)?;
        Some(groups.iter().skip(1).map(|group| group.map_or("", |found| found.as_str()).to_owned()).collect())
    }

    /// The path that has `captures` in place of the wildcards.
    pub fn filled(&self, captures: &[String]) -> PathBuf {
        let mut captures = captures.iter();
        let piece = |piece| match piece {
            Piece::Text(text) => text,
            Piece::Wildcard(_) => captures.next().map_or("", String::as_str),
        };
        let below: String = pieces(&self.below).into_iter().map(piece).collect();
        below.split('/').filter(|name| !name.is_empty()).fold(self.folder.clone(), |path, name| path.join(name))
    }

    /// The files that match, but no links. A path with no wildcard is given whether or not it exists.
    pub fn files(&self) -> Result<Vec<PathBuf>, FileError> {
        if self.is_literal() {
            return Ok(vec![self.folder.clone()]);
        }
        let Some(folder) = as_spelled(&self.folder).filter(|folder| folder.is_dir()) else { return Ok(Vec::new()) };
        let depth = if self.below.contains(ANY_DEPTH) { usize::MAX } else { self.below.split('/').count() };
        let mut found = Vec::new();
        for entry in walkdir::WalkDir::new(&folder).max_depth(depth) {
            match entry {
                Ok(entry) if entry.file_type().is_file() && self.matches(entry.path()) => found.push(entry.into_path()),
                Err(error) if !error.io_error().is_some_and(files::is_absent) => {
                    let path = error.path().unwrap_or(&folder).to_owned();
                    return Err(FileError { action: "list", path, source: error.into() });
                }
                _ => {}
            }
        }
        Ok(found)
    }
}

/// The part of `path` below `folder`, with forward slashes. Letter case is ignored.
pub(crate) fn relative(path: &Path, folder: &Path) -> Option<String> {
    let mut names = path.iter().map(|name| name.to_string_lossy());
    for wanted in folder {
        names.next().filter(|name| text::same_ignoring_case(name, &wanted.to_string_lossy()))?;
    }
    Some(names.collect::<Vec<_>>().join("/"))
}

/// Scripts are mostly written on Windows, where a folder's letter case does not matter.
fn as_spelled(folder: &Path) -> Option<PathBuf> {
    if folder.exists() {
        return Some(folder.to_owned());
    }
    let (parent, wanted) = (as_spelled(folder.parent()?)?, folder.file_name()?.to_str()?);
    files::names_in(&parent).iter().find(|name| text::same_ignoring_case(name, wanted)).map(|name| parent.join(name))
}

fn pieces(mut pattern: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let next = |text: &str| [ANY_DEPTH, "*", "?"].into_iter().filter_map(|mark| Some((text.find(mark)?, mark))).min();
    while let Some((at, mark)) = next(pattern) {
        pieces.extend([Piece::Text(&pattern[..at]), Piece::Wildcard(mark)]);
        pattern = &pattern[at + mark.len()..];
    }
    pieces.push(Piece::Text(pattern));
    pieces
}

/// One group for each wildcard.
fn expression(pattern: &str) -> String {
    let (mut expression, mut at, mut skips_slash) = ("^".to_owned(), 0, false);
    for piece in pieces(pattern) {
        let (Piece::Text(written) | Piece::Wildcard(written)) = piece;
        let (starts_name, ends_name) =
            (at == 0 || pattern[..at].ends_with('/'), pattern[at + written.len()..].starts_with('/'));
        at += written.len();
        expression += &match piece {
            Piece::Text(text) => regex::escape(&text[usize::from(std::mem::take(&mut skips_slash))..]),
            Piece::Wildcard("?") => "([^/])".to_owned(),
            Piece::Wildcard("*") => "([^/]*)".to_owned(),
            Piece::Wildcard(_) if starts_name && ends_name => {
                skips_slash = true;
                "(?:(.*)/)?".to_owned()
            }
            Piece::Wildcard(_) if starts_name || ends_name => "(.*)".to_owned(),
            // `a...b` is `a*/.../*b`.
            Piece::Wildcard(_) => "(.*/.*)".to_owned(),
        };
    }
    expression + "$"
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    fn at(path: &str) -> PathBuf {
        resolve(&std::env::temp_dir(), path)
    }

    #[test]
    fn each_wildcard_reaches_as_far_as_it_should() {
        for (pattern, is_filter, yes, no) in [
            ("*.txt", false, "A.TXT", "sub/a.txt"),
            ("*.txt", true, "sub/a.txt", "a.txt.bak"),
            ("a?c", false, "abc", "a/c"),
            (r"Bin\...\*.dll", false, "bin/a.dll", "binary/a.dll"),
            ("Bin/", false, "Bin/x/y", "Bin"),
            ("a...b", false, "ax/y/zb", "axb"),
            ("Bin/....pdb", false, "Bin/x/a.pdb", "Bin/apdb"),
            ("Bin/*.", false, "Bin/tool", "Bin/tool.sh"),
            ("Bin/a.txt", true, "bin/A.txt", "x/Bin/a.txt"),
            (".../NoRedist/...", true, "../NoRedist/a", "NoRedistribution/a"),
        ] {
            let compiled = if is_filter { Pattern::filter } else { Pattern::new }(&at(""), pattern).unwrap();
            assert_eq!((compiled.matches(&at(yes)), compiled.matches(&at(no))), (true, false), "{pattern}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn captures_put_back_give_the_path(
            pattern in r"((a|\*|\.\.\.|a\*|\?b|a\.\.\.b)/){0,2}(\*|\.\.\.|\*b|a\?)",
            path in "([ab]{1,2}/){0,3}[ab]{1,2}",
        ) {
            let pattern = Pattern::new(&at(""), &pattern).unwrap();
            if let Some(captures) = pattern.captures(&at(&path)) {
                prop_assert_eq!(pattern.filled(&captures), at(&path));
            }
            prop_assert!(Pattern::new(&at(""), ".../*").unwrap().matches(&at(&path)));
        }
    }
}
