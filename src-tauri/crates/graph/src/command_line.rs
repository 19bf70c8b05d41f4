//! A script gives a program its arguments as one line. Windows passes that on as it is, which Unreal's programs need,
//! since they read `-Name="a b"` and `"-Name=a b"` differently. Elsewhere it is split as Windows would split it.

use std::{fmt::Display, path::PathBuf};

use turnkey_host::Invocation;

#[derive(Debug, Clone, Default)]
pub(crate) struct Line(String);

impl Line {
    /// Adds text that is a command line already.
    pub fn written(mut self, text: &str) -> Self {
        if !text.trim().is_empty() {
            self.0 = format!("{} {}", self.0, text.trim()).trim_start().to_owned();
        }
        self
    }

    pub fn written_if(self, is_wanted: bool, text: &str) -> Self {
        if is_wanted { self.written(text) } else { self }
    }

    /// Adds one argument, whatever it holds.
    pub fn word(self, word: impl Display) -> Self {
        self.option("", Some(word))
    }

    /// Adds `name` with `value` joined to it, if there is a value.
    pub fn option(self, name: &str, value: Option<impl Display>) -> Self {
        let Some(value) = value.map(|value| value.to_string()) else { return self };
        let is_plain = !value.is_empty() && !value.contains(|c: char| c.is_whitespace() || "\"'".contains(c));
        self.written(&format!("{name}{}", if is_plain { value } else { turnkey_host::in_double_quotes(&value) }))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn given_to(&self, program: impl Into<PathBuf>) -> Invocation {
        Invocation { as_written: Some(self.0.clone()), ..Invocation::new(program).args(split(&self.0)) }
    }
}

/// The C runtime's rules, and also single quotes around a whole word, as people write for `sh -c`.
pub(crate) fn split(line: &str) -> Vec<String> {
    let (mut words, mut word, mut is_quoted, mut rest) = (Vec::new(), None::<String>, false, line);
    while let Some(character) = rest.chars().next() {
        let slashes = rest.len() - rest.trim_start_matches('\\').len();
        let single = rest.strip_prefix('\'').filter(|_| word.is_none()).and_then(|inside| inside.split_once('\''));
        let (text, length) = match (character, single) {
            (_, Some((inside, _))) => (inside, inside.len() + 2),
            ('\\', _) if !rest[slashes..].starts_with('"') => (&rest[..slashes], slashes),
            ('\\', _) => (&rest[slashes - slashes / 2..slashes + slashes % 2], slashes + slashes % 2),
            ('"', _) => {
                is_quoted = !is_quoted;
                ("", 1)
            }
            _ if character.is_whitespace() && !is_quoted => {
                words.extend(word.take());
                rest = rest.trim_start();
                continue;
            }
            _ => (&rest[..character.len_utf8()], character.len_utf8()),
        };
        word.get_or_insert_default().push_str(text);
        rest = &rest[length..];
    }
    words.extend(word);
    words
}

/// The value of `-name=value` among a line's words, in any letter case.
pub(crate) fn values_of(line: &str, name: &str) -> Vec<String> {
    let prefix = format!("-{name}=");
    split(line)
        .iter()
        .filter_map(|word| turnkey_host::text::strip_prefix_ignoring_case(word, &prefix))
        .map(str::to_owned)
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn a_line_splits_as_on_windows() {
        let line = r#"-c 'a "b"' -Dir="C:\My Game\\" it's \"x\" C:\a\ """#;
        assert_eq!(split(line), ["-c", r#"a "b""#, r"-Dir=C:\My Game\", "it's", r#""x""#, r"C:\a\", ""]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_word_comes_back_whole(words in prop::collection::vec(r#"[a "'\\é=]{0,6}"#, 0..5)) {
            prop_assert_eq!(split(words.iter().fold(Line::default(), Line::word).as_str()), words);
        }
    }
}
