//! Reads the cells out of a result's `Debug` text, which serves for rows of any type.

use std::fmt::Debug;

/// The cells of a `Vec` of `query!` rows or of plain values. `None` becomes `NULL`.
pub fn cells(rows: &dyn Debug) -> Vec<Vec<String>> {
    let text = format!("{rows:?}");
    let inside = &text[1..text.len() - 1];
    let row = |row: &str| match row.strip_prefix("Row { ").and_then(|row| row.strip_suffix(" }")) {
        Some(fields) => split(fields)
            .map(|field| cell(field.split_once(": ").map_or(field, |(_, value)| value)))
            .collect(),
        None => vec![cell(row)],
    };
    split(inside).map(row).collect()
}

/// One value's `Debug` text without its `Some(..)` and its quotes.
pub fn cell(text: &str) -> String {
    match text.strip_prefix("Some(").and_then(|text| text.strip_suffix(')')).unwrap_or(text) {
        "None" => "NULL".to_owned(),
        quoted if quoted.starts_with(['"', '\'']) => quoted[1..quoted.len() - 1].to_owned(),
        plain => plain.to_owned(),
    }
}

/// Splits at the commas that are outside quotes and brackets.
fn split(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quoted) = (0, false);
    let is_separator = move |c| {
        match c {
            '"' => quoted = !quoted,
            '(' | '[' | '{' if !quoted => depth += 1,
            ')' | ']' | '}' if !quoted => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && !quoted
    };
    text.split(is_separator).map(str::trim).filter(|part| !part.is_empty())
}
