//! Reading text as people save it, and the small comparisons that go with it.

use std::{borrow::Cow, cmp::Ordering, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes by what the bytes are, since a declared encoding is so often wrong: UTF-16 by its mark or its zero bytes,
/// else UTF-8 if it is valid, else the code page that XML declares, else Windows-1252. Every line ending becomes `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let text = known_encoding(bytes).map_or_else(|| guess(bytes), |encoding| encoding.decode(bytes).0);
    // Some editors add a second mark, and some DOS tools end a file with Ctrl-Z or padding.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

/// The first line that [`decode`] had to guess at and probably got wrong: Western words are mostly ASCII.
pub fn doubtful_line(bytes: &[u8]) -> Option<u32> {
    if known_encoding(bytes).is_some() {
        return None;
    }
    // Not all five, since the second byte of a Shift JIS character may be ASCII.
    let has_run = |line: &[u8]| line.windows(5).any(|run| run.iter().filter(|byte| !byte.is_ascii()).count() >= 4);
    let mut lines = (1..).zip(bytes.split(|byte| *byte == b'\n'));
    lines.find(|(_, line)| has_run(line) && !is_mostly_utf8(line)).map(|(number, _)| number)
}

fn known_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(UTF_16BE),
        _ if str::from_utf8(bytes).is_ok() => Some(UTF_8),
        _ => declared_encoding(bytes).filter(|encoding| encoding.is_ascii_compatible() && !encoding.decode(bytes).2),
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_ascii_lowercase();
    let declaration = start.split_once("<?xml")?.1.split_once("?>")?.0;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // Windows names its East Asian code pages by number, which the web's list of labels lacks.
    let label = match label.trim_start_matches("windows-").trim_start_matches("cp") {
        "932" => "shift_jis",
        "936" => "gbk",
        "949" => "euc-kr",
        "950" => "big5",
        _ => label,
    };
    Encoding::for_label(label.as_bytes())
}

/// Windows-1252, or, where most of the text is UTF-8, only the bytes that an older editor added to it.
fn guess(bytes: &[u8]) -> Cow<'_, str> {
    let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    if !is_mostly_utf8(bytes) {
        return western(bytes);
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]).collect::<String>().into()
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let sound = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    sound >= stray || bytes.starts_with("\u{feff}".as_bytes())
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

/// Replaces each `$(Name)` once; what is filled in is never looked at again.
pub fn fill_in<V: AsRef<str>, E>(template: &str, mut lookup: impl FnMut(&str) -> Result<V, E>) -> Result<String, E> {
    let (mut result, mut rest) = (String::new(), template);
    while let Some((before, inside)) = rest.split_once("$(")
        && let Some((name, after)) = inside.split_once(')')
    {
        // `ProgramFiles(x86)` is the one common name with brackets of its own.
        let (name, after) = match after.strip_prefix(')') {
            Some(after) if name.contains('(') => (&inside[..=name.len()], after),
            _ => (name.trim(), after),
        };
        result.extend([before, lookup(name)?.as_ref()]);
        rest = after;
    }
    Ok(if rest.is_empty() { result } else { result + rest })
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

/// Whether two keystrokes at most, and not letter case, tell `name` from `known`.
pub fn is_slip_for(name: &str, known: &str) -> bool {
    strsim::damerau_levenshtein(&name.to_lowercase(), &known.to_lowercase()) <= 2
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

/// An age as people say it: `3 hours`.
pub fn age(seconds: u64) -> String {
    let units = [(86_400, "day"), (3600, "hour"), (60, "minute")];
    let Some((length, unit)) = units.into_iter().find(|(length, _)| seconds >= *length) else {
        return "less than a minute".to_owned();
    };
    format!("{} {unit}{}", seconds / length, if seconds / length == 1 { "" } else { "s" })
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
