//! Splits printed rows into columns of cells.

use super::tree::DebugNode;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TextCell {
    Null,
    Number(String),
    Text(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextColumn {
    /// The field's names joined by dots. It is empty for a plain part of a tuple.
    pub name: String,
    pub cells: Vec<TextCell>,
}

pub fn split(rows: &[DebugNode]) -> Vec<TextColumn> {
    let mut columns = Vec::new();
    if !rows.is_empty() {
        add_columns("", &rows.iter().map(DebugNode::present).collect::<Vec<_>>(), &mut columns);
    }
    columns
}

/// Adds a column for each field if all `values` are records of one shape, and else one column.
fn add_columns(name: &str, values: &[Option<&DebugNode>], columns: &mut Vec<TextColumn>) {
    let mut shapes = values.iter().flatten().map(|value| record_shape(value));
    let first = shapes.next().flatten();
    let Some((_, fields)) = first.as_ref().filter(|_| shapes.all(|shape| shape == first)) else {
        let cells = values.iter().map(|value| value.map_or(TextCell::Null, cell)).collect();
        return columns.push(TextColumn { name: name.to_owned(), cells });
    };
    for (at, field) in fields.iter().enumerate() {
        let name = match (name, field) {
            ("", field) => field.unwrap_or_default().to_owned(),
            (_, Some(field)) => format!("{name}.{field}"),
            (_, None) => format!("{name}.{at}"),
        };
        let parts = values.iter().map(|value| match value {
            Some(DebugNode::Branch { parts, .. }) => parts[at].1.present(),
            _ => None,
        });
        add_columns(&name, &parts.collect::<Vec<_>>(), columns);
    }
}

/// The opening and the field names of a struct or a tuple. A newtype is one value, not a record.
fn record_shape(value: &DebugNode) -> Option<(&str, Vec<Option<&str>>)> {
    let DebugNode::Branch { opening, parts } = value else { return None };
    let is_tuple = opening == "(" || (opening.ends_with('(') && parts.len() > 1);
    let is_record = !parts.is_empty() && (is_tuple || opening.ends_with(" {"));
    is_record.then(|| (&**opening, parts.iter().map(|(name, _)| name.as_deref()).collect()))
}

fn cell(value: &DebugNode) -> TextCell {
    let text = value.to_string();
    if text.parse::<f64>().is_ok() {
        return TextCell::Number(text);
    }
    let quoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    TextCell::Text(escape_controls(&quoted('"').or(quoted('\'')).map_or(text.clone(), unescape)))
}

/// Undoes the escapes of `Debug` for text, other than `\n` and its like.
fn unescape(mut rest: &str) -> String {
    let mut text = String::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        let code_point = || {
            let (digits, after) = escape.strip_prefix("u{")?.split_once('}')?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after))
        };
        let quoted = ['"', '\'', '\\'].into_iter().find_map(|c| Some((c, escape.strip_prefix(c)?)));
        let (character, after) = quoted.or_else(code_point).unwrap_or(('\\', escape));
        text.push_str(before);
        text.push(character);
        rest = after;
    }
    text + rest
}

/// Keeps a cell from moving the terminal's cursor.
fn escape_controls(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        if character.is_control() {
            safe.extend(character.escape_debug());
        } else {
            safe.push(character);
        }
    }
    safe
}
