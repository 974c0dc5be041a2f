//! Six questions about the flights that left New York around the blizzard of February 2013.
//!
//! `cargo run --release --example flights` reads `examples/data`. To read the same four files
//! from elsewhere, add a folder: `cargo run --release --example flights -- FOLDER`.

mod questions;
mod table;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::process::ExitCode;

use nycflights::Data;

use crate::table::table;

const USAGE: &str = "usage: flights [FOLDER]
FOLDER holds flights.csv, airlines.csv, airports.csv and planes.csv";

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let data = match &arguments[..] {
        [] => Data::load(Data::SAMPLE),
        [help] if help == "-h" || help == "--help" => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        [folder] => Data::load(folder),
        _ => return fail(USAGE),
    };
    match data.map(|data| io::stdout().write_all(report(&data).as_bytes())) {
        Err(error) => fail(error),
        Ok(Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => fail(error),
        Ok(_) => ExitCode::SUCCESS,
    }
}

fn fail(message: impl std::fmt::Display) -> ExitCode {
    eprintln!("{message}");
    ExitCode::FAILURE
}

macro_rules! cells {
    ($($cell:expr),*) => { [$($cell.to_string()),*] };
}

fn report(data: &Data) -> String {
    let (flights, cancelled, with_tail) = questions::totals(data);
    let (rows, matched, with_year) = questions::planes_known(data);
    let tables = [
        table(
            "Flights",
            ["scheduled", "cancelled", "with a tail number"],
            [cells![flights, cancelled, with_tail]],
        ),
        table(
            "Cancellations by day",
            ["day", "cancelled", "scheduled"],
            questions::cancellations(data).into_iter().map(|((y, m, d), (cancelled, all))| {
                cells![format!("{y}-{m:02}-{d:02}"), cancelled, all]
            }),
        ),
        table(
            "Airlines with the worst mean departure delay",
            ["airline", "flights", "minutes"],
            questions::worst_airlines(data)
                .into_iter()
                .map(|(name, flights, delay)| cells![name, flights, format!("{delay:.2}")]),
        ),
        table(
            "Longest departure delays",
            ["flight", "minutes"],
            questions::longest_delays(data)
                .into_iter()
                .map(|(carrier, flight, delay)| cells![format!("{carrier} {flight}"), delay]),
        ),
        table(
            "Destinations missing from the airports",
            ["destination", "flights"],
            questions::unknown_destinations(data)
                .into_iter()
                .map(|(destination, flights)| cells![destination, flights]),
        ),
        table(
            "Flights left-joined to planes",
            ["rows", "matched", "with a build year"],
            [cells![rows, matched, with_year]],
        ),
    ];
    tables.join("\n")
}
