//! Splits CSV text into records, and notes where its quotes do not pair up.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

pub struct Record {
    /// The offset of its first byte in the text.
    pub start: usize,
    pub cells: Vec<Vec<u8>>,
    /// The first cell that opens a quote and does not end by closing it.
    pub unclosed: Option<usize>,
}

pub struct Records<'a> {
    text: &'a [u8],
    offset: usize,
    delimiter: u8,
    reader: Reader,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a [u8], offset: usize, delimiter: u8) -> Self {
        Self { text, offset, delimiter, reader: ReaderBuilder::new().delimiter(delimiter).build() }
    }

    /// The next cell, and whether it is the last of its record.
    fn cell(&mut self) -> Option<(Vec<u8>, bool)> {
        let (mut cell, mut buffer) = (Vec::new(), [0; 64]);
        loop {
            let input = &self.text[self.offset..];
            let (result, read, written) = self.reader.read_field(input, &mut buffer);
            self.offset += read;
            cell.extend_from_slice(&buffer[..written]);
            match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                ReadFieldResult::Field { record_end } => return Some((cell, record_end)),
                ReadFieldResult::End => return None,
            }
        }
    }
}

impl Iterator for Records<'_> {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        let blank = self.text[self.offset..].iter().take_while(|byte| b"\r\n".contains(byte));
        let mut record =
            Record { start: self.offset + blank.count(), cells: Vec::new(), unclosed: None };
        loop {
            let from = self.offset;
            let (cell, last) = self.cell()?;
            let written = &self.text[from..self.offset];
            let written =
                written.strip_suffix(&[self.delimiter]).filter(|_| !last).unwrap_or(written);
            if is_unclosed(written.trim_ascii()) {
                record.unclosed.get_or_insert(record.cells.len());
            }
            // The parser leaves the quotes on a cell that has a space before them.
            record.cells.push(match cell.trim_ascii() {
                [b'"', inside @ .., b'"'] if written.starts_with(b" ") => inside.to_vec(),
                cell => cell.to_vec(),
            });
            if last {
                return Some(record);
            }
        }
    }
}

/// The parser forgives such a cell, and takes all that follows for a part of it.
fn is_unclosed(written: &[u8]) -> bool {
    let quotes = written.iter().filter(|&&byte| byte == b'"').count();
    written.starts_with(b"\"") && (quotes % 2 == 1 || !written.ends_with(b"\""))
}
