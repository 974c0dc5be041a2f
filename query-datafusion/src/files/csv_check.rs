//! Reads a CSV file through, to find its layout and its first mistake.

use std::io::{self, BufRead, BufReader, Read};

use csv::{ReaderBuilder, StringRecord};
use datafusion::object_store::ObjectStoreExt;
use futures::stream::{self, BoxStream};
use futures::{StreamExt, TryStreamExt};
use tokio::runtime::Handle;

use super::csv_cells::Cells;
use super::listing::Location;
use crate::{Error, ErrorKind, Result};

const DELIMITERS: [u8; 4] = [b'|', b'\t', b';', b','];
/// The rows that are checked at a time.
const BATCH_ROWS: usize = 4096;

/// What a scan has to know of a file.
#[derive(PartialEq)]
pub(super) struct Layout {
    pub delimiter: u8,
    /// The cells in a row.
    pub width: usize,
    /// Which of them each column is.
    pub positions: Vec<usize>,
    /// Whether a cell spans lines, so that the file cannot be split among threads.
    pub has_line_breaks: bool,
    /// Whether a row is only delimiters, as spreadsheets leave them.
    pub has_empty_rows: bool,
}

pub(super) async fn check_file(
    file: &Location,
    mut columns: Vec<Cells>,
) -> Result<(Layout, Vec<Cells>)> {
    let download = file.store.get(file.url.prefix()).await.map_err(|error| file.broken(error))?;
    let chunks = download.into_stream().map_ok(Vec::from).map_err(io::Error::other);
    let chunks = chunks.chain(stream::iter([Ok(vec![b'\n'])])).boxed();
    let text = Download {
        chunks,
        runtime: Handle::current(),
        chunk: io::Cursor::default(),
        quotes: 0,
        last_byte: 0,
    };
    let checked = file.clone();
    let check = move || Ok((read(&checked, text, &mut columns)?, columns));
    tokio::task::spawn_blocking(check).await.map_err(|error| file.broken(error))?
}

/// The bytes of a file, for a thread that may block. It counts the quotes among them, and ends each
/// line with `\n`, which is what the reader counts.
struct Download {
    chunks: BoxStream<'static, io::Result<Vec<u8>>>,
    runtime: Handle,
    chunk: io::Cursor<Vec<u8>>,
    quotes: usize,
    last_byte: u8,
}

impl Read for Download {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.fill_buf()?.is_empty() {
            let Some(chunk) = self.runtime.block_on(self.chunks.try_next())? else { return Ok(0) };
            self.quotes += chunk.iter().filter(|&&byte| byte == b'"').count();
            let unify = |byte| match (std::mem::replace(&mut self.last_byte, byte), byte) {
                (b'\r', b'\n') => None,
                (_, b'\r') => Some(b'\n'),
                _ => Some(byte),
            };
            self.chunk = io::Cursor::new(chunk.into_iter().filter_map(unify).collect());
        }
        self.chunk.read(buffer)
    }
}

fn read(file: &Location, text: Download, columns: &mut [Cells]) -> Result<Layout> {
    let mut text = BufReader::new(text);
    let start = text.fill_buf().map_err(|error| file.broken(error))?;
    if start.contains(&0) {
        return Err(file.broken("the file is UTF-16 or no text at all: save it as CSV in UTF-8"));
    }
    let delimiter = delimiter(start, columns);
    let mut reader = ReaderBuilder::new().delimiter(delimiter).from_reader(text);
    let header = reader.headers().map_err(|error| malformed(file, 1, &error))?;
    let positions = columns.iter().map(|column| find_column(header, column));
    let positions = positions.collect::<Result<_, _>>();
    let mut layout = Layout {
        delimiter,
        width: header.len(),
        positions: positions.map_err(|problem| file.error(ErrorKind::Schema, problem))?,
        has_line_breaks: spans_lines(header),
        has_empty_rows: false,
    };
    let mut last_spanning = None;
    loop {
        let rows = std::iter::from_fn(|| next_row(file, &mut reader).transpose());
        let mut rows = rows.take(BATCH_ROWS).collect::<Result<Vec<_>>>()?;
        let count = rows.len();
        if count == 0 {
            break;
        }
        rows.retain(|row| !row.as_slice().is_empty());
        layout.has_empty_rows |= rows.len() < count;
        last_spanning = rows.iter().rfind(|row| spans_lines(row)).map(line).or(last_spanning);
        for (column, &position) in columns.iter_mut().zip(&layout.positions) {
            check_cells(file, &rows, column, position)?;
        }
    }
    // The reader forgives an open quote, and takes the lines after it for a part of that cell.
    if let Some(line) = last_spanning.filter(|_| reader.get_ref().get_ref().quotes % 2 == 1) {
        return Err(file.broken(format!("line {line} opens a quote that is never closed")));
    }
    layout.has_line_breaks |= last_spanning.is_some();
    Ok(layout)
}

/// A row's line is counted back from its end, as the reader's own start includes empty lines.
fn next_row(
    file: &Location,
    reader: &mut csv::Reader<BufReader<Download>>,
) -> Result<Option<StringRecord>> {
    let mut row = StringRecord::new();
    let found = reader.read_record(&mut row);
    let mut start = reader.position().clone();
    let breaks = row.as_slice().matches('\n').count() as u64;
    // A quote that is never closed takes in the last line end too.
    let is_open = row.as_slice().ends_with('\n') && reader.get_ref().get_ref().quotes % 2 == 1;
    let ends = breaks + u64::from(!is_open);
    start.set_line(start.line().saturating_sub(ends).max(1));
    let found = found.map_err(|error| malformed(file, start.line(), &error))?;
    row.set_position(Some(start));
    Ok(found.then_some(row))
}

fn line(row: &StringRecord) -> u64 {
    row.position().map_or(0, csv::Position::line)
}

fn spans_lines(row: &StringRecord) -> bool {
    row.as_slice().contains('\n')
}

/// The delimiter under which the first line names the most columns, or else has the most cells.
fn delimiter(start: &[u8], columns: &[Cells]) -> u8 {
    let score = |&delimiter: &u8| {
        let mut reader = ReaderBuilder::new().delimiter(delimiter).from_reader(start);
        let header = reader.headers().ok()?;
        Some((columns.iter().filter(|it| find_column(header, it).is_ok()).count(), header.len()))
    };
    DELIMITERS.into_iter().max_by_key(score).unwrap_or(b',')
}

/// The cell with the column's name, or else the one that differs only in case and separators.
fn find_column(header: &StringRecord, Cells { name, ty, .. }: &Cells) -> Result<usize, String> {
    let plain = |name: &str| name.trim().replace([' ', '_', '-', '.', '"'], "").to_lowercase();
    let named = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..header.len()).filter(|&at| is_match(&header[at])).collect()
    };
    let mut found = named(&|cell| cell == *name);
    if found.is_empty() {
        found = named(&|cell| plain(cell) == plain(name));
    }
    match found[..] {
        [at] => Ok(at),
        [] if header.is_empty() => Err("the file is empty, without even a header".into()),
        [] => Err(format!(
            "there is no column `{name}` for the field of type `{}`; the first line must be the \
             header, and it has {:?}",
            ty.rust,
            header.iter().collect::<Vec<_>>()
        )),
        _ => Err(format!("the header has the column `{name}` more than once")),
    }
}

fn check_cells(
    file: &Location,
    rows: &[StringRecord],
    column: &mut Cells,
    at: usize,
) -> Result<()> {
    let name = column.name;
    if let Some(row) = rows.iter().find(|row| row[at].starts_with(" \"")) {
        let problem = format!("line {} has a space before the quote in `{name}`", line(row));
        return Err(file.broken(problem));
    }
    let Some(wrong) = column.check(rows.iter().map(|row| &row[at])) else { return Ok(()) };
    let (line, cell) = (line(&rows[wrong]), &rows[wrong][at]);
    let problem = format!(
        "line {line} has the text {cell:?} in the column `{name}`, but its field is `{}`: {}",
        column.ty.rust,
        column.advice(cell)
    );
    Err(file.error(ErrorKind::Schema, problem))
}

fn malformed(file: &Location, line: u64, error: &csv::Error) -> Error {
    file.broken(match error.kind() {
        csv::ErrorKind::Utf8 { .. } => format!("line {line} is not UTF-8: save the file as that"),
        csv::ErrorKind::UnequalLengths { expected_len, len, .. } => {
            format!("line {line} has {len} cells, but the header has {expected_len}")
        }
        _ => error.to_string(),
    })
}
