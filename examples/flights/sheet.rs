//! Reads a CSV file as people and spreadsheets save it. Cells are found by their column's name.

use std::cmp::Reverse;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use crate::LoadError;
use crate::records::{Record, Records};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How far down the header may be. Above it stand titles, comments or Excel's `sep=;`.
const LINES_ABOVE_HEADER: usize = 50;

/// Makes a row of each line below the header, which is the line with the most of `columns`.
pub fn read<T>(
    file: &Path,
    bytes: &[u8],
    columns: &[&str],
    row: fn(&Line<'_>) -> Result<T, LoadError>,
) -> Result<Vec<T>, LoadError> {
    let whole_file = |problem| LoadError::new(file, String::new(), problem);
    let text = &decode(bytes).ok_or_else(|| whole_file("this is not text; save it as CSV"))?;
    let (start, delimiter) = find_header(text, columns);
    let mut records = Records::new(text, start, delimiter);
    let header =
        records.next().ok_or_else(|| whole_file("the file is empty; it must name its columns"))?;
    let top = Line { file, text, delimiter, header: &header, columns: &[], record: &header };
    top.check_quotes()?;
    let columns = columns.iter().map(|&name| Ok((name, top.find_column(name)?)));
    let columns = &columns.collect::<Result<Vec<_>, _>>()?;

    let filled = records.filter(|record| {
        record.unclosed.is_some() || record.cells.iter().any(|cell| !cell.is_empty())
    });
    filled
        .map(|record| {
            let line = Line { columns, record: &record, ..top };
            line.check_quotes()?;
            line.check_width()?;
            row(&line)
        })
        .collect()
}

/// The text without its byte order mark, in UTF-8 if the mark is that of UTF-16.
fn decode(bytes: &[u8]) -> Option<Vec<u8>> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, []) = bytes.as_chunks() else { return None };
        let units: Vec<_> = pairs.iter().copied().map(unit).collect();
        String::from_utf16(&units).ok().map(String::into_bytes)
    };
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => rest.to_vec(),
    };
    (!text.contains(&0)).then_some(text)
}

/// The offset of the header and its delimiter. Each line is tried alone, so that a quote in a
/// title cannot reach the lines below.
fn find_header(text: &[u8], columns: &[&str]) -> (usize, u8) {
    let lines = text.split_inclusive(|byte| b"\r\n".contains(byte)).scan(0, |end, line| {
        *end += line.len();
        Some((*end - line.len(), line))
    });
    let lines = lines.filter(|(_, line)| !line.trim_ascii().is_empty());
    let candidates = lines.take(LINES_ABOVE_HEADER + 1).flat_map(|(start, line)| {
        DELIMITERS.map(|delimiter| {
            let cells = Records::new(line, 0, delimiter).flat_map(|record| record.cells);
            let named = cells.filter(|cell| columns.iter().any(|name| is_named(cell, name)));
            (named.count(), (start, delimiter))
        })
    });
    candidates.min_by_key(|&(named, _)| Reverse(named)).map_or((text.len(), b','), |best| best.1)
}

/// `Dep Time` and `dep-time` are `dep_time` too.
fn is_named(heading: &[u8], name: &str) -> bool {
    let plain = |byte: &u8| if b" -".contains(byte) { b'_' } else { byte.to_ascii_lowercase() };
    heading.iter().map(plain).eq(name.bytes())
}

/// One record of a file.
pub struct Line<'a> {
    file: &'a Path,
    text: &'a [u8],
    delimiter: u8,
    header: &'a Record,
    /// The position of each column that is read.
    columns: &'a [(&'a str, usize)],
    record: &'a Record,
}

impl Line<'_> {
    /// The value of a cell, or `None` if it is empty or marked as missing.
    pub fn optional<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>, LoadError> {
        match std::str::from_utf8(&self.record.cells[self.column(name)]).map(str::trim) {
            Err(_) => Err(self.reject(name, "this is not UTF-8 text; save the file in UTF-8")),
            Ok("" | "NA" | "N/A" | "n/a" | "#N/A" | "NULL" | "null" | "NaN" | "nan") => Ok(None),
            Ok(text) if text.contains(['\r', '\n']) => {
                Err(self.reject(name, "a quoted value runs over the end of the line"))
            }
            Ok(text) => self
                .parse(text)
                .map(Some)
                .map_err(|error| self.reject(name, format!("cannot read {text:?}: {error}"))),
        }
    }

    pub fn required<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T, LoadError> {
        self.optional(name)?.ok_or_else(|| self.reject(name, "a value is required"))
    }

    pub fn within<T>(&self, name: &str, range: RangeInclusive<T>) -> Result<T, LoadError>
    where
        T: FromStr<Err: Display> + PartialOrd + Display,
    {
        let value = self.required(name)?;
        if range.contains(&value) {
            return Ok(value);
        }
        Err(self.reject(name, format!("{value} is not from {} to {}", range.start(), range.end())))
    }

    /// An error about the cell in the column `name`.
    pub fn reject(&self, name: &str, problem: impl Display) -> LoadError {
        self.error(self.column(name), problem)
    }

    fn parse<T: FromStr>(&self, text: &str) -> Result<T, T::Err> {
        text.parse().or_else(|error| {
            // Where commas do not separate cells, they can be decimal points.
            let text = if self.delimiter == b',' { text.into() } else { text.replace(',', ".") };
            // Whole numbers also come as `517.0` and `5.17E+02`. `1.000` could be a thousand.
            let plain = match text.parse::<f64>() {
                Ok(number) if text.ends_with(".0") || text.contains(['e', 'E']) => {
                    number.to_string()
                }
                _ => text,
            };
            plain.parse().map_err(|_| error)
        })
    }

    fn column(&self, name: &str) -> usize {
        let found = self.columns.iter().find(|(own, _)| *own == name);
        found.expect("a row reads only the columns that `read` was given").1
    }

    fn find_column(&self, name: &str) -> Result<usize, LoadError> {
        let cells = &self.header.cells;
        let found: Vec<_> = (0..cells.len()).filter(|&at| is_named(&cells[at], name)).collect();
        let problem = match found.len() {
            0 => format!("no column is named `{name}`"),
            1 => return Ok(found[0]),
            count => format!("{count} columns are named `{name}`"),
        };
        Err(LoadError::new(self.file, format!(", line {}", self.number()), problem))
    }

    /// Two stray quotes can pair up. The cell between them then holds a line break and as many
    /// delimiters as a whole row.
    fn check_quotes(&self) -> Result<(), LoadError> {
        let holds_a_row = |cell: &Vec<u8>| {
            cell.iter().any(|byte| b"\r\n".contains(byte))
                && cell.split(|&byte| byte == self.delimiter).count() >= self.header.cells.len()
        };
        match self.record.unclosed.or_else(|| self.record.cells.iter().position(holds_a_row)) {
            Some(column) => {
                Err(self.error(column, "this cell opens a quote and does not close it"))
            }
            None => Ok(()),
        }
    }

    /// Spreadsheets pad lines with empty cells, so those may differ in number.
    fn check_width(&self) -> Result<(), LoadError> {
        let filled = |record: &Record| {
            record.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
        };
        let (cells, columns) = (self.record.cells.len(), self.header.cells.len());
        if cells >= filled(self.header) && filled(self.record) <= columns {
            return Ok(());
        }
        Err(self.error(cells.min(columns), format!("{cells} cells, but the header has {columns}")))
    }

    fn error(&self, column: usize, problem: impl Display) -> LoadError {
        let name = self.header.cells.get(column).filter(|_| self.record.start > self.header.start);
        let name = name.map(|name| format!(" ({})", String::from_utf8_lossy(name)));
        let place =
            format!(", line {}, column {}{}", self.number(), column + 1, name.unwrap_or_default());
        LoadError::new(self.file, place, problem)
    }

    /// The line as an editor numbers it.
    fn number(&self) -> usize {
        let before = String::from_utf8_lossy(&self.text[..self.record.start]);
        1 + before.replace("\r\n", "\n").matches(['\r', '\n']).count()
    }
}
