//! Times TPC-H through `query! { ON engine .. }` against DataFusion's own SQL, on the same Parquet
//! files and in the same session. Each time is the least of several runs, planning included.
//!
//! `cargo run --release -p keyquery-datafusion-bench --bin tpch -- [scale factor] [runs]`

mod workload;

use std::error::Error;
use std::time::Instant;

use keyquery_datafusion::Engine;
use keyquery_datafusion::datafusion::prelude::{ParquetReadOptions, ident};

use self::workload::{Database, Datasets, QUERIES};

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let scale: f64 = arguments.next().map_or(Ok(1.0), |scale| scale.parse())?;
    let runs: usize = arguments.next().map_or(Ok(3), |runs| runs.parse())?;
    let (engine, folder, rows) = (Engine::local(), tempfile::tempdir()?, Database::generate(scale));
    let (datasets, context) =
        (Datasets::write(&engine, &rows, folder.path()).await?, engine.context());

    // The standard's text has its own names for the columns.
    let mut tables = Vec::new();
    rows.each_table(|table, columns, _| tables.push((table.to_owned(), columns.join(" "))));
    drop(rows);
    for (table, columns) in tables {
        let file = folder.path().join(format!("{table}.parquet")).display().to_string();
        let frame = context.read_parquet(file, ParquetReadOptions::default()).await?;
        let names = frame.schema().fields().iter().zip(columns.split(' '));
        let renamed = Vec::from_iter(names.map(|(field, name)| ident(field.name()).alias(name)));
        context.register_table(table, frame.select(renamed)?.into_view())?;
    }

    println!("query  query! ms   SQL ms  ratio   rows");
    let mut logarithms = 0.0;
    for (query, number) in QUERIES.iter().zip(1..) {
        let sql = tpch::standard::sql(number).replace(" as materialized ", " as ");
        let (mut ours, mut theirs, mut counts) = (f64::INFINITY, f64::INFINITY, [0; 2]);
        for _ in 0..runs {
            let start = Instant::now();
            let answer = query(&datasets).await?;
            ours = ours.min(start.elapsed().as_secs_f64() * 1e3);
            let start = Instant::now();
            let batches = context.sql(&sql).await?.collect().await?;
            theirs = theirs.min(start.elapsed().as_secs_f64() * 1e3);
            counts =
                [answers::cells(&answer).len(), batches.iter().map(|batch| batch.num_rows()).sum()];
        }
        logarithms += (ours / theirs).ln();
        let differs =
            if counts[0] == counts[1] { String::new() } else { format!(" (SQL: {})", counts[1]) };
        println!(
            "Q{number:<4} {ours:>10.1} {theirs:>8.1} {:>6.2} {:>6}{differs}",
            ours / theirs,
            counts[0]
        );
    }
    println!("geometric mean of the ratios: {:.2}", (logarithms / QUERIES.len() as f64).exp());
    Ok(())
}
