use console::{measure_text_width, style};

use crate::output::printable;

/// Aligned columns under a header, with no borders, so that `grep` and `cut` work on it.
pub fn table<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let is_plain = |cell: &str| cell.bytes().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(&byte));
    let clean = |cell: String| if is_plain(&cell) { cell } else { printable(&cell) };
    let width_of = |cell: &str| if cell.is_ascii() { cell.len() } else { measure_text_width(cell) };
    let rows: Vec<_> = rows.into_iter().map(|row| row.map(clean)).collect();
    let mut widths = header.map(str::len);
    for row in &rows {
        widths.iter_mut().zip(row).for_each(|(width, cell)| *width = width_of(cell).max(*width));
    }
    let spaces = " ".repeat(widths.iter().max().map_or(0, |widest| widest + 2));
    let append = |text: &mut String, cells: &[String; N]| {
        for (cell, width) in cells.iter().zip(widths).take(N - 1) {
            text.push_str(cell);
            text.push_str(&spaces[..width + 2 - width_of(cell)]);
        }
        text.extend(cells.last().map(String::as_str));
        text.truncate(text.trim_end_matches(' ').len());
    };
    let mut text = String::new();
    append(&mut text, &header.map(str::to_owned));
    text = style(text).bold().to_string();
    text.reserve(rows.len() * (widths.iter().sum::<usize>() + 2 * N));
    for row in &rows {
        text.push('\n');
        append(&mut text, row);
    }
    text
}

pub fn or_dash(value: Option<impl ToString>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}
