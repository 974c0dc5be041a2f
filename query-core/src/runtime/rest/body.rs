//! Writes rows in each media type.

use crate::runtime::json::Json;
use crate::runtime::projection::Projection;

#[derive(Clone, Copy, Debug)]
pub enum MediaType {
    Array {
        strip_nulls: bool,
    },
    /// The one row, without an array around it.
    Object {
        strip_nulls: bool,
    },
    Csv,
}

impl MediaType {
    pub const JSON: Self = Self::Array { strip_nulls: false };

    pub fn name(self) -> &'static str {
        match self {
            Self::Array { strip_nulls: false } => "application/json",
            Self::Array { strip_nulls: true } => "application/vnd.pgrst.array+json;nulls=stripped",
            Self::Object { strip_nulls: false } => "application/vnd.pgrst.object+json",
            Self::Object { strip_nulls: true } => {
                "application/vnd.pgrst.object+json;nulls=stripped"
            }
            Self::Csv => "text/csv",
        }
    }

    pub fn write<'r, T: 'r>(
        self,
        rows: impl Iterator<Item = &'r T>,
        columns: &Projection<T>,
    ) -> String {
        match self {
            Self::Array { strip_nulls } => format!("[{}]", objects(rows, columns, strip_nulls)),
            Self::Object { strip_nulls } => objects(rows, columns, strip_nulls),
            Self::Csv => {
                let header = csv_line(columns.keys().map(|key| Json::Text(key.into())));
                rows.fold(header, |text, row| text + "\n" + &csv_line(columns.values(row)))
            }
        }
    }
}

fn objects<'r, T: 'r>(
    rows: impl Iterator<Item = &'r T>,
    columns: &Projection<T>,
    strip_nulls: bool,
) -> String {
    let write = |row| {
        let mut object = columns.object(row);
        if strip_nulls {
            object.strip_nulls();
        }
        object.to_string()
    };
    rows.map(write).collect::<Vec<_>>().join(",")
}

/// A null is an empty cell, and empty text a pair of quotes.
fn csv_line(values: impl Iterator<Item = Json>) -> String {
    let cell = |value| {
        let text = match value {
            Json::Null => return String::new(),
            Json::Text(text) => text,
            other => other.to_string(),
        };
        let quote = text.is_empty() || text.contains([',', '"', '\n', '\r']);
        if quote { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
    };
    values.map(cell).collect::<Vec<_>>().join(",")
}
