use std::path::Path;
use std::{fs, io};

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

/// The report or the error for the sample with one file edited or removed.
fn with_edit<T: Into<Vec<u8>>>(
    name: &str,
    edit: impl Fn(&str) -> Option<T>,
) -> Result<String, String> {
    let data = Data::load_with(Path::new(Data::SAMPLE), &|file| {
        if !file.ends_with(name) {
            return fs::read(file);
        }
        edit(&fs::read_to_string(file)?).map(T::into).ok_or(io::ErrorKind::NotFound.into())
    });
    data.map(|data| report(&data)).map_err(|error| error.to_string())
}

fn sample_report() -> Result<String, String> {
    Ok(report(&Data::load(Data::SAMPLE).unwrap()))
}

/// `text` with `edit` applied to the lines of these numbers.
fn with_lines(text: &str, numbers: &[usize], edit: impl Fn(usize, &str) -> String) -> String {
    let line = |(line, at)| if numbers.contains(&at) { edit(at, line) } else { line.to_owned() };
    text.lines().zip(1..).map(line).collect::<Vec<_>>().join("\n")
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
        ("hour,", "day,", "line 1: 2 columns are named `day`"),
        ("year,month", "Flights\n\nyear,mon", "line 3: no column is named `month`"),
        ("2013,2,7,458,", "2013,13,7,458,", "line 3, column 2 (month): 13 is not from 1 to 12"),
        ("2013,2,7,458,", "2013,2,29,458,", "line 3, column 3 (day): 2013-02 has no day 29"),
        ("2013,2,7,458,", "13,2,7,458,", "line 3, column 1 (year): 13 is not from 1900"),
        (",529,", ",1.000,", "line 3, column 16 (distance): cannot read \"1.000\""),
        (",458,", ",478,", "line 3, column 4 (dep_time): 478 is not a time of day"),
        (",458,500,", ",458,2500,", "line 3, column 5 (sched_dep_time): 2500 is not a time"),
        (",US,", ",\"U\nS\",", "line 3, column 10 (carrier): a quoted value runs over"),
    ];
    for (from, to, message) in edits {
        let error = with_edit("flights.csv", |text| Some(text.replacen(from, to, 1))).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    assert!(with_edit("planes.csv", |_| None::<String>).unwrap_err().contains("planes.csv: "));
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
    assert_eq!(with_edit("flights.csv", resaved), sample_report());
}

#[test]
fn a_file_without_flights_gives_empty_tables() {
    let report = with_edit("flights.csv", |text| text.lines().next().map(String::from)).unwrap();
    assert!(!report.contains(|c: char| matches!(c, '1'..='9')), "{report}");
}

#[test]
fn an_unclosed_quote_is_an_error_at_its_line() {
    let open = |_, line: &str| line.replace(",2013-", ",\"2013-");
    let pair = |at, line: &str| if at == 11 { open(at, line) } else { format!("{line}\"") };
    let errors = [
        (11, with_edit("flights.csv", |text| Some(with_lines(text, &[11], open)))),
        (11, with_edit("flights.csv", |text| Some(with_lines(text, &[11, 500], open)))),
        (11, with_edit("flights.csv", |text| Some(with_lines(text, &[11, 12], pair)))),
        (3376, with_edit("flights.csv", |text| Some(with_lines(text, &[3376], open)))),
    ];
    for (line, error) in errors {
        let error = error.unwrap_err();
        let message = format!("line {line}, column 19 (time_hour): this cell opens a quote");
        assert!(error.contains(&message), "{error}");
    }
}

#[test]
fn what_stands_above_the_header_is_passed_over() {
    let tops = [
        ("sep=;\r\n", ";"),
        ("Flights, by day; 2013\n\n", ","),
        ("\"Flights\n,,,\n", ","),
        ("# year\n", "\t"),
    ];
    for (top, delimiter) in tops {
        let edit = |text: &str| Some(format!("{top}{}", text.replace(',', delimiter)));
        assert_eq!(with_edit("flights.csv", edit), sample_report(), "{top:?}");
    }
}

#[test]
fn other_spellings_of_a_file_give_the_same_report() {
    let edits: [fn(&str) -> Vec<u8>; 7] = [
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.replace(",EV,", ", \"EV\" ,").into(),
        |text| text.replace(",2013-", ",\"a \"\"note\"\",\n").replace("Z\n", "\"\n").into(),
        |text| text.replace("Z\n", "Z,,\n").into(),
        |text| text.replace(",NA,", ",NULL,").into(),
        |text| text.replace(",853,", ",8.53E+02,").into(),
        |text| text.replacen("dep_time", "Dep Time", 1).into(),
    ];
    for (at, edit) in edits.into_iter().enumerate() {
        assert_eq!(with_edit("flights.csv", |text| Some(edit(text))), sample_report(), "{at}");
    }
}

#[test]
fn decimal_commas_are_read_between_semicolons() {
    let resaved = Data::load_with(Path::new(Data::SAMPLE), &|file| {
        Ok(fs::read_to_string(file)?.replace(',', ";").replace('.', ",").into())
    });
    assert_eq!(resaved.unwrap().airports[0].lat, 41.130_472_2);
}
