//! The four tables of the nycflights13 data set, and their loader.

mod error;
mod records;
mod sheet;

use std::path::Path;
use std::{fs, io};

use chrono::NaiveDate;
use keyquery::Keypath;

pub use error::LoadError;
use sheet::Line;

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
        Self::load_with(folder.as_ref(), &|file| fs::read(file))
    }

    /// [`load`](Self::load), with `open` to give the bytes of each file.
    pub fn load_with(folder: &Path, open: &Open<'_>) -> Result<Self, LoadError> {
        Ok(Self {
            flights: read(open, &folder.join("flights.csv"), FLIGHT_COLUMNS, flight)?,
            airlines: read(open, &folder.join("airlines.csv"), AIRLINE_COLUMNS, airline)?,
            airports: read(open, &folder.join("airports.csv"), AIRPORT_COLUMNS, airport)?,
            planes: read(open, &folder.join("planes.csv"), PLANE_COLUMNS, plane)?,
        })
    }
}

type Open<'a> = dyn Fn(&Path) -> io::Result<Vec<u8>> + 'a;

fn read<T>(
    open: &Open<'_>,
    file: &Path,
    columns: &[&str],
    row: fn(&Line<'_>) -> Result<T, LoadError>,
) -> Result<Vec<T>, LoadError> {
    let bytes = open(file).map_err(|error| LoadError::new(file, String::new(), error))?;
    sheet::read(file, &bytes, columns, row)
}

const FLIGHT_COLUMNS: &[&str] = &[
    "year",
    "month",
    "day",
    "dep_time",
    "sched_dep_time",
    "dep_delay",
    "arr_time",
    "sched_arr_time",
    "arr_delay",
    "carrier",
    "flight",
    "tailnum",
    "origin",
    "dest",
    "air_time",
    "distance",
];

fn flight(line: &Line<'_>) -> Result<Flight, LoadError> {
    let (year, month) = (line.within("year", 1900..=9999)?, line.within("month", 1..=12)?);
    let day = line.required("day")?;
    if NaiveDate::from_ymd_opt(i32::from(year), u32::from(month), u32::from(day)).is_none() {
        return Err(line.reject("day", format!("{year}-{month:02} has no day {day}")));
    }
    // The data set writes the midnight that ends a day as 2400.
    let time = |name| match line.optional::<u16>(name)? {
        Some(time) if time > 2400 || time % 100 >= 60 => {
            Err(line.reject(name, format!("{time} is not a time of day, written as hhmm")))
        }
        time => Ok(time),
    };
    let scheduled = |name| time(name).and_then(|_| line.required(name));
    Ok(Flight {
        year,
        month,
        day,
        dep_time: time("dep_time")?,
        sched_dep_time: scheduled("sched_dep_time")?,
        dep_delay: line.optional("dep_delay")?,
        arr_time: time("arr_time")?,
        sched_arr_time: scheduled("sched_arr_time")?,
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

const AIRLINE_COLUMNS: &[&str] = &["carrier", "name"];

fn airline(line: &Line<'_>) -> Result<Airline, LoadError> {
    Ok(Airline { carrier: line.required("carrier")?, name: line.required("name")? })
}

const AIRPORT_COLUMNS: &[&str] = &["faa", "name", "lat", "lon", "alt", "tzone"];

fn airport(line: &Line<'_>) -> Result<Airport, LoadError> {
    Ok(Airport {
        faa: line.required("faa")?,
        name: line.required("name")?,
        lat: line.within("lat", -90.0..=90.0)?,
        lon: line.within("lon", -180.0..=180.0)?,
        alt: line.required("alt")?,
        tzone: line.optional("tzone")?,
    })
}

const PLANE_COLUMNS: &[&str] =
    &["tailnum", "year", "manufacturer", "model", "engines", "seats", "speed"];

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
