//! Reading text as people save it, and the small comparisons that go with it.

use std::{borrow::Cow, cmp::Ordering, path::Path};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes by what the bytes are, since a declared encoding is so often wrong: a byte-order mark, else UTF-16 by its
/// zero bytes, else UTF-8 if it is valid, else Windows-1252. Every line ending becomes `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let text = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding.decode(bytes).0,
        (None, [1..=255, 0, ..]) => UTF_16LE.decode(bytes).0,
        (None, [0, 1..=255, ..]) => UTF_16BE.decode(bytes).0,
        _ => std::str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode(bytes).0, Cow::Borrowed),
    };
    // Some editors add a second mark, and some DOS tools end a file with Ctrl-Z or padding.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

/// A file's text, or `None` if it cannot be read.
pub fn read(path: &Path) -> Option<String> {
    std::fs::read(path).ok().map(|bytes| decode(&bytes))
}

pub fn first_line(path: &Path) -> Option<String> {
    Some(read(path)?.lines().next()?.trim().to_owned()).filter(|line| !line.is_empty())
}

/// The trimmed, non-empty items of a comma list.
pub fn comma_list(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(str::trim).filter(|item| !item.is_empty())
}

/// The `key=value` lines of one section of an INI file; the section `""` is what comes before any header.
pub fn ini_section<'a>(text: &'a str, section: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let mut current = "";
    text.lines().map(str::trim).filter(|line| !line.starts_with([';', '#'])).filter_map(move |line| {
        if let Some(header) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            current = header.trim();
        }
        let (key, value) = line.split_once('=').filter(|_| current.eq_ignore_ascii_case(section))?;
        Some((key.trim(), value.trim().trim_matches('"')))
    })
}

/// Text as one word of a POSIX shell, in which nothing is special.
pub fn single_quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// Text as one PowerShell string, where typographic quotes also end a string.
pub fn powershell_quoted(text: &str) -> String {
    let doubled = text.chars().flat_map(|c| std::iter::repeat_n(c, if "'‘’‚‛".contains(c) { 2 } else { 1 }));
    format!("'{}'", doubled.collect::<String>())
}

/// Splits at white space outside quotes. A backslash is an ordinary character, since these often hold Windows paths.
pub fn split_arguments(line: &str) -> Vec<String> {
    let (mut arguments, mut current, mut quote) = (Vec::new(), None::<String>, None);
    for character in line.chars() {
        match (character, quote) {
            (_, Some(open)) if character == open => quote = None,
            ('"' | '\'', None) if character == '"' || current.is_none() => {
                quote = Some(character);
                current.get_or_insert_default();
            }
            (_, None) if character.is_whitespace() => arguments.extend(current.take()),
            _ => current.get_or_insert_default().push(character),
        }
    }
    arguments.extend(current);
    arguments
}

pub fn same_ignoring_case(a: &str, b: &str) -> bool {
    if a.is_ascii() && b.is_ascii() { a.eq_ignore_ascii_case(b) } else { a.to_lowercase() == b.to_lowercase() }
}

pub fn strip_prefix_ignoring_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// The known name that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 100;
    const CLOSE_ENOUGH: f64 = 0.75;
    let name: String = name.to_lowercase().chars().take(LONGEST_NAME).collect();
    let scored = known.into_iter().map(|known| (strsim::jaro_winkler(&name, &known.to_lowercase()), known));
    scored.filter(|(score, _)| *score >= CLOSE_ENOUGH).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, known)| known)
}

/// Orders runs of digits as numbers, so that `r9` comes before `r10`. Case is ignored.
pub fn natural_order(mut a: &str, mut b: &str) -> Ordering {
    fn split_number(text: &str) -> (&str, &str) {
        let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        (digits.trim_start_matches('0'), rest)
    }
    while let (Some(x), Some(y)) = (a.chars().next(), b.chars().next()) {
        let order = if x.is_ascii_digit() && y.is_ascii_digit() {
            let ((x, rest_a), (y, rest_b)) = (split_number(a), split_number(b));
            (a, b) = (rest_a, rest_b);
            (x.len(), x).cmp(&(y.len(), y))
        } else {
            (a, b) = (&a[x.len_utf8()..], &b[y.len_utf8()..]);
            x.to_ascii_lowercase().cmp(&y.to_ascii_lowercase())
        };
        if order.is_ne() {
            return order;
        }
    }
    a.len().cmp(&b.len())
}

/// A size as people say it: `1.1 GB`.
pub fn byte_size(bytes: u64) -> String {
    let mut size = bytes as f64;
    for unit in ["kB", "MB", "GB", "TB"] {
        size /= 1000.0;
        if bytes >= 1000 && (size < 999.95 || unit == "TB") {
            return format!("{size:.1} {unit}");
        }
    }
    format!("{bytes} B")
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn a_legacy_code_page_reads_as_windows_1252() {
        assert_eq!(decode(b"caf\xe9 \x80\r\n"), "café €\n");
    }

    #[test]
    fn arguments_keep_quoted_spaces_and_backslashes() {
        let line = r#" /S  /D="C:\My Kit" 'a b' it's "#;
        assert_eq!(split_arguments(line), ["/S", r"/D=C:\My Kit", "a b", "it's"]);
    }

    #[test]
    fn sizes_use_the_largest_unit_that_fits() {
        assert_eq!([999, 1000, 999_990, 1_100_000_000].map(byte_size), ["999 B", "1.0 kB", "1.0 MB", "1.1 GB"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_unicode_encoding_gives_the_same_text(text in "<[a-zé漢 \n]{0,40}", mark in "\u{feff}?") {
            let saved = format!("{mark}{}", text.replace('\n', "\r\n"));
            let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [saved.as_bytes(), &little, &big] {
                prop_assert_eq!(&decode(bytes), &text);
            }
        }

        #[test]
        fn natural_order_compares_numbers(a: u64, b: u64, prefix in "[a-z.]{0,4}") {
            prop_assert_eq!(natural_order(&format!("{prefix}{a}x"), &format!("{prefix}{b}x")), a.cmp(&b));
        }
    }
}
