//! Splits CSV text into records, and notes where its quotes do not pair up. The `csv` crate forgives
//! an unclosed quote, and takes all that follows for a part of that cell.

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
}

impl<'a> Records<'a> {
    pub fn new(text: &'a [u8], offset: usize, delimiter: u8) -> Self {
        Self { text, offset, delimiter }
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.offset..];
        let length = rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn take(&mut self, byte: u8) -> bool {
        let found = self.text.get(self.offset) == Some(&byte);
        self.offset += usize::from(found);
        found
    }

    /// The text up to the next delimiter or the end of the line.
    fn bare(&mut self) -> &'a [u8] {
        let delimiter = self.delimiter;
        self.take_while(|byte| byte != delimiter && !is_line_break(byte)).trim_ascii()
    }

    /// The next cell, or `None` if it opens a quote and does not end by closing it.
    fn cell(&mut self) -> Option<Vec<u8>> {
        self.take_while(|byte| byte == b' ');
        if !self.take(b'"') {
            return Some(self.bare().to_vec());
        }
        let mut cell = Vec::new();
        loop {
            cell.extend(self.take_while(|byte| byte != b'"'));
            if !self.take(b'"') {
                return None;
            }
            // Two quotes in a row stand for one.
            if !self.take(b'"') {
                return self.bare().is_empty().then(|| cell.trim_ascii().to_vec());
            }
            cell.push(b'"');
        }
    }
}

impl Iterator for Records<'_> {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        self.take_while(is_line_break);
        if self.offset == self.text.len() {
            return None;
        }
        let mut record = Record { start: self.offset, cells: Vec::new(), unclosed: None };
        loop {
            let cell = self.cell();
            if cell.is_none() {
                record.unclosed.get_or_insert(record.cells.len());
            }
            record.cells.push(cell.unwrap_or_default());
            if !self.take(self.delimiter) {
                return Some(record);
            }
        }
    }
}

fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}
