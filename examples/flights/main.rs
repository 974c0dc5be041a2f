//! Six questions about the flights that left New York around the blizzard of February 2013.
//!
//! `cargo run --release --example flights` reads `examples/data`. To read the same four files
//! from elsewhere, add a folder: `cargo run --release --example flights -- FOLDER`.

mod questions;
#[cfg(test)]
mod tests;

use std::fmt::Debug;
use std::io::{self, Write};
use std::process::ExitCode;

use keyquery::prelude::*;
use nycflights::Data;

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

fn report(data: &Data) -> String {
    let sections = [
        section(
            "Flights",
            &["scheduled", "cancelled", "with a tail number"],
            &[questions::totals(data)],
        ),
        section(
            "Cancellations by day",
            &["year", "month", "day", "cancelled", "scheduled"],
            &questions::cancellations(data),
        ),
        section(
            "Airlines with the worst mean departure delay",
            &["airline", "flights", "minutes"],
            &questions::worst_airlines(data),
        ),
        section(
            "Longest departure delays",
            &["carrier", "flight", "minutes"],
            &questions::longest_delays(data),
        ),
        section(
            "Destinations missing from the airports",
            &["destination", "flights"],
            &questions::unknown_destinations(data),
        ),
        section(
            "Flights left-joined to planes",
            &["rows", "matched", "with a build year"],
            &[questions::planes_known(data)],
        ),
    ];
    sections.join("\n")
}

fn section(title: &str, header: &[&str], rows: &[impl Debug]) -> String {
    let table = rows.query().to_table().with_header(header.iter().copied());
    format!("{title}\n{table:.2}\n")
}
