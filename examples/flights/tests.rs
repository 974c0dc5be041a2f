use std::fs;
use std::path::Path;

use nycflights::Data;

use crate::{questions, report};

fn listed<T>(rows: Vec<T>, separator: &str, show: impl Fn(T) -> String) -> String {
    rows.into_iter().map(show).collect::<Vec<_>>().join(separator)
}

#[test]
fn the_answers_are_those_of_duckdb_in_the_readme() {
    let data = Data::load(Data::SAMPLE).unwrap();
    let three = |(a, b, c)| format!("{a}, {b}, {c}");
    let found = [
        three(questions::totals(&data)),
        listed(questions::cancellations(&data), ", ", |((_, _, day), (cancelled, all))| {
            format!("{day}th {cancelled}/{all}")
        }),
        listed(questions::worst_airlines(&data), "; ", |(name, flights, delay)| {
            format!("{name} {flights}, {delay:.2}")
        }),
        listed(questions::longest_delays(&data), "; ", |(carrier, flight, delay)| {
            format!("{carrier} {flight}: {delay}")
        }),
        listed(questions::unknown_destinations(&data), ", ", |(code, n)| format!("{code} {n}")),
        three(questions::planes_known(&data)),
    ];
    let table = include_str!("../data/README.md").lines().filter(|line| line.starts_with('|'));
    let expected: Vec<_> = table.skip(2).map(|row| row.split('|').nth(2).unwrap().trim()).collect();
    assert_eq!(found[..], expected);
}

/// The report or the error for a copy of the sample in which one file is edited or removed.
fn with_edit(name: &str, edit: impl Fn(&str) -> Option<String>) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    for file in ["flights.csv", "airlines.csv", "airports.csv", "planes.csv"] {
        let text = fs::read_to_string(Path::new(Data::SAMPLE).join(file)).unwrap();
        if let Some(text) = if file == name { edit(&text) } else { Some(text) } {
            fs::write(folder.path().join(file), text).unwrap();
        }
    }
    Data::load(folder.path()).map(|data| report(&data)).map_err(|error| error.to_string())
}

#[test]
fn errors_name_the_file_line_and_column() {
    let edits = [
        (",458,", ",4:58,", "flights.csv, line 3, column 4 (dep_time): cannot read \"4:58\""),
        (
            "\n2013,2,7,458,",
            "\r\n\r\n2013,2,NA,458,",
            "line 4, column 3 (day): a value is required",
        ),
        (",458,", ",", "flights.csv, line 3, column 19 (time_hour): 18 cells"),
        ("dep_delay", "delay", "flights.csv, line 1: no column is named `dep_delay`"),
    ];
    for (from, to, message) in edits {
        let error = with_edit("flights.csv", |text| Some(text.replacen(from, to, 1))).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    assert!(with_edit("planes.csv", |_| None).unwrap_err().contains("planes.csv: "));
}

#[test]
fn a_file_saved_by_a_spreadsheet_gives_the_same_report() {
    let resaved = |text: &str| {
        let text = text
            .replace(",NA,", ",,")
            .replace(",853,", ",853.0,")
            .replace(',', ";")
            .replace('\n', "\r\n");
        Some(format!("\u{feff}{text};;;\r\n"))
    };
    assert_eq!(with_edit("flights.csv", resaved), Ok(report(&Data::load(Data::SAMPLE).unwrap())));
}

#[test]
fn a_file_without_flights_gives_empty_tables() {
    let report = with_edit("flights.csv", |text| text.lines().next().map(String::from)).unwrap();
    assert!(!report.contains(|c: char| matches!(c, '1'..='9')), "{report}");
}
