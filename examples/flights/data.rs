//! The four tables of the nycflights13 data set, and their loader.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use csv::{ByteRecord, ReaderBuilder, Trim};
use keyquery::Keypath;

/// A scheduled flight. Times of day are written as `hhmm`, and delays are in minutes.
#[derive(Keypath, Debug, Clone, PartialEq)]
pub struct Flight {
    pub year: u16,
    pub month: u8,
    pub day: u8,
    /// `None` if the flight was cancelled.
    pub dep_time: Option<u16>,
    pub sched_dep_time: u16,
    pub dep_delay: Option<i32>,
    pub arr_time: Option<u16>,
    pub sched_arr_time: u16,
    pub arr_delay: Option<i32>,
    pub carrier: String,
    pub flight: u32,
    pub tailnum: Option<String>,
    pub origin: String,
    pub dest: String,
    pub air_time: Option<u32>,
    pub distance: u32,
}

#[derive(Keypath, Debug, Clone, PartialEq)]
pub struct Airline {
    pub carrier: String,
    pub name: String,
}

#[derive(Keypath, Debug, Clone, PartialEq)]
pub struct Airport {
    pub faa: String,
    pub name: String,
    pub lat: f64,
    pub lon: f64,
    pub alt: i32,
    pub tzone: Option<String>,
}

#[derive(Keypath, Debug, Clone, PartialEq)]
pub struct Plane {
    pub tailnum: String,
    /// The year it was built.
    pub year: Option<u16>,
    pub manufacturer: String,
    pub model: String,
    pub engines: u8,
    pub seats: u32,
    pub speed: Option<u32>,
}

pub struct Data {
    pub flights: Vec<Flight>,
    pub airlines: Vec<Airline>,
    pub airports: Vec<Airport>,
    pub planes: Vec<Plane>,
}

impl Data {
    /// The folder of the four days of flights that come with the examples.
    pub const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../data");

    /// Reads `flights.csv`, `airlines.csv`, `airports.csv` and `planes.csv` from a folder.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self, LoadError> {
        let folder = folder.as_ref();
        Ok(Self {
            flights: read(&folder.join("flights.csv"), flight)?,
            airlines: read(&folder.join("airlines.csv"), airline)?,
            airports: read(&folder.join("airports.csv"), airport)?,
            planes: read(&folder.join("planes.csv"), plane)?,
        })
    }
}

fn flight(line: &Line<'_>) -> Result<Flight, LoadError> {
    Ok(Flight {
        year: line.required("year")?,
        month: line.required("month")?,
        day: line.required("day")?,
        dep_time: line.optional("dep_time")?,
        sched_dep_time: line.required("sched_dep_time")?,
        dep_delay: line.optional("dep_delay")?,
        arr_time: line.optional("arr_time")?,
        sched_arr_time: line.required("sched_arr_time")?,
        arr_delay: line.optional("arr_delay")?,
        carrier: line.required("carrier")?,
        flight: line.required("flight")?,
        tailnum: line.optional("tailnum")?,
        origin: line.required("origin")?,
        dest: line.required("dest")?,
        air_time: line.optional("air_time")?,
        distance: line.required("distance")?,
    })
}

fn airline(line: &Line<'_>) -> Result<Airline, LoadError> {
    Ok(Airline { carrier: line.required("carrier")?, name: line.required("name")? })
}

fn airport(line: &Line<'_>) -> Result<Airport, LoadError> {
    Ok(Airport {
        faa: line.required("faa")?,
        name: line.required("name")?,
        lat: line.required("lat")?,
        lon: line.required("lon")?,
        alt: line.required("alt")?,
        tzone: line.optional("tzone")?,
    })
}

fn plane(line: &Line<'_>) -> Result<Plane, LoadError> {
    Ok(Plane {
        tailnum: line.required("tailnum")?,
        year: line.optional("year")?,
        manufacturer: line.required("manufacturer")?,
        model: line.required("model")?,
        engines: line.required("engines")?,
        seats: line.required("seats")?,
        speed: line.optional("speed")?,
    })
}

/// What is wrong with a file, and where.
#[derive(Debug)]
pub struct LoadError {
    file: PathBuf,
    place: String,
    problem: String,
}

impl LoadError {
    fn new(file: &Path, place: String, problem: impl Display) -> Self {
        Self { file: file.to_owned(), place, problem: problem.to_string() }
    }
}

impl Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}: {}", self.file.display(), self.place, self.problem)
    }
}

impl std::error::Error for LoadError {}

fn read<T>(file: &Path, row: fn(&Line<'_>) -> Result<T, LoadError>) -> Result<Vec<T>, LoadError> {
    let whole_file = |problem: &dyn Display| LoadError::new(file, String::new(), problem);
    let bytes = std::fs::read(file).map_err(|error| whole_file(&error))?;
    if bytes.contains(&0) {
        return Err(whole_file(&"this is not UTF-8 text; save it as CSV in UTF-8"));
    }
    let mut reader = ReaderBuilder::new()
        .delimiter(delimiter(&bytes))
        .trim(Trim::All)
        .flexible(true)
        .from_reader(bytes.as_slice());
    let header = reader.byte_headers().map_err(|error| whole_file(&error))?.clone();
    if header.is_empty() {
        return Err(whole_file(&"the file is empty; its first line must name the columns"));
    }
    let (mut rows, mut cells) = (Vec::new(), ByteRecord::new());
    while reader.read_byte_record(&mut cells).map_err(|error| whole_file(&error))? {
        if cells.iter().all(<[u8]>::is_empty) {
            continue;
        }
        let line = Line { file, bytes: &bytes, header: &header, cells: &cells };
        if cells.len() != header.len() {
            let problem = format!("{} cells, but the header has {}", cells.len(), header.len());
            return Err(line.error(cells.len().min(header.len()), problem));
        }
        rows.push(row(&line)?);
    }
    Ok(rows)
}

/// The first separator in the file: spreadsheets also write semicolons and tabs.
fn delimiter(bytes: &[u8]) -> u8 {
    bytes.iter().copied().find(|byte| b",;\t".contains(byte)).unwrap_or(b',')
}

/// One line of a file, whose cells are found by their column's name.
struct Line<'a> {
    file: &'a Path,
    bytes: &'a [u8],
    header: &'a ByteRecord,
    cells: &'a ByteRecord,
}

impl Line<'_> {
    /// The value of a cell, or `None` if it is empty or `NA`.
    fn optional<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>, LoadError> {
        let column = self.column(name)?;
        match std::str::from_utf8(&self.cells[column]).map(str::trim) {
            Err(_) => Err(self.error(column, "this is not UTF-8 text; save the file in UTF-8")),
            Ok("" | "NA") => Ok(None),
            // pandas writes `517.0` in a column of whole numbers that has gaps.
            Ok(text) => text
                .parse()
                .or_else(|error| text.strip_suffix(".0").map_or(Err(error), str::parse))
                .map(Some)
                .map_err(|error| self.error(column, format!("cannot read {text:?}: {error}"))),
        }
    }

    fn required<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T, LoadError> {
        match self.optional(name)? {
            Some(value) => Ok(value),
            None => Err(self.error(self.column(name)?, "a value is required")),
        }
    }

    fn column(&self, name: &str) -> Result<usize, LoadError> {
        let found = self.header.iter().position(|own| own.eq_ignore_ascii_case(name.as_bytes()));
        found.ok_or_else(|| {
            LoadError::new(self.file, ", line 1".into(), format!("no column is named `{name}`"))
        })
    }

    fn error(&self, column: usize, problem: impl Display) -> LoadError {
        let name = self.header.get(column).map(String::from_utf8_lossy);
        let name = name.map(|name| format!(" ({name})")).unwrap_or_default();
        let place = format!(", line {}, column {}{name}", self.number(), column + 1);
        LoadError::new(self.file, place, problem)
    }

    /// The line as an editor numbers it. A record's own position lies before any blank lines.
    fn number(&self) -> usize {
        let from = self.cells.position().map_or(0, |position| position.byte() as usize);
        let blank = self.bytes[from..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        let before = String::from_utf8_lossy(&self.bytes[..from + blank]);
        1 + before.replace("\r\n", "\n").matches(['\r', '\n']).count()
    }
}
