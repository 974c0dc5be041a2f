//! Runs the 22 TPC-H queries over `Vec`s of structs, on one thread.
//!
//! `cargo run --release --example tpch [SCALE]`. At scale factor 1, the default, it compares each
//! result with the official answer and fails if one differs.

use std::process::ExitCode;
use std::time::Instant;

use tpch::{data, official, queries};

fn main() -> ExitCode {
    let scale = std::env::args().nth(1).map_or(Ok(1.0), |scale| scale.parse::<f64>());
    let Some(scale) = scale.ok().filter(|scale| (0.001..=100.0).contains(scale)) else {
        eprintln!("the scale factor must be a number from 0.001 to 100");
        return ExitCode::FAILURE;
    };
    println!("Generating the tables at scale factor {scale}");
    let database = data::Database::generate(scale);

    let mut status = ExitCode::SUCCESS;
    for (run, number) in queries::SERIAL.iter().zip(1..) {
        let start = Instant::now();
        let result = run(&database);
        let millis = start.elapsed().as_secs_f64() * 1e3;
        let rows = answers::cells(&result);
        let verdict = match (scale == 1.0).then(|| official::check(number, &rows)) {
            None => "no official answer at this scale".to_owned(),
            Some(Ok(())) => "matches the official answer".to_owned(),
            Some(Err(difference)) => {
                status = ExitCode::FAILURE;
                format!("WRONG: {difference}")
            }
        };
        println!("Q{number:<2} {millis:>8.1} ms {:>6} rows  {verdict}", rows.len());
    }
    status
}
