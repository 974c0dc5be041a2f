//! The tables and the six questions: three through the builder and three through `query!`.

use std::fmt::Debug;
use std::path::Path;

use keyquery::prelude::*;
use keyquery_datafusion::{Dataset, Engine, Record, Result};
use serde::{Deserialize, Serialize};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/data");

#[derive(Keypath, Serialize, Deserialize)]
struct Flight {
    year: u16,
    month: u8,
    day: u8,
    /// `None` if the flight was cancelled.
    dep_time: Option<u16>,
    dep_delay: Option<i32>,
    carrier: String,
    flight: u32,
    tailnum: Option<String>,
    dest: String,
}

#[derive(Serialize, Deserialize)]
struct Airline {
    carrier: String,
    name: String,
}

#[derive(Serialize, Deserialize)]
struct Airport {
    faa: String,
}

#[derive(Serialize, Deserialize)]
struct Plane {
    tailnum: String,
    year: Option<u16>,
}

/// Converts one of the sample's CSV files to Parquet, and opens that.
async fn convert<T: Record>(engine: &Engine, folder: &Path, name: &str) -> Result<Dataset<T>> {
    let file = folder.join(format!("{name}.parquet"));
    let sample = Engine::local().csv::<T>(format!("{SAMPLE}/{name}.csv")).await?;
    sample.lazy_query().write_parquet(&file).await?;
    engine.parquet(file).await
}

pub async fn report(engine: &Engine, folder: &Path) -> Result<String> {
    let flights = convert::<Flight>(engine, folder, "flights").await?;
    let airlines = convert::<Airline>(engine, folder, "airlines").await?;
    let airports = convert::<Airport>(engine, folder, "airports").await?;
    let planes = convert::<Plane>(engine, folder, "planes").await?;

    let cancelled = count().filter(Flight::dep_time().is_null());
    let totals = flights.lazy_query().agg((count(), cancelled, count_values(Flight::tailnum())));

    let days = flights
        .lazy_query()
        .group_by((Flight::year(), Flight::month(), Flight::day()))
        .agg((cancelled, count()));
    let mut days = days.all().await?;
    days.sort();

    let worst_airlines = query! {
        ON engine
        SELECT a.name, COUNT(*) AS flights, AVG(f.dep_delay) AS delay
        FROM flights f JOIN airlines a ON f.carrier = a.carrier
        GROUP BY a.name
        ORDER BY delay DESC, a.name
        LIMIT 3
    };

    let longest_delays = flights
        .lazy_query()
        .order_by(Flight::dep_delay().desc())
        .limit(3)
        .select((Flight::carrier(), Flight::flight(), Flight::dep_delay()));

    let unknown_destinations = query! {
        ON engine
        SELECT f.dest, COUNT(*) AS flights FROM flights f
        WHERE NOT EXISTS (SELECT 1 FROM airports a WHERE a.faa = f.dest)
        GROUP BY f.dest
        ORDER BY flights DESC, f.dest
    };

    let planes_known = query! {
        ON engine
        SELECT COUNT(*) AS flights, COUNT(p.tailnum) AS matched, COUNT(p.year) AS with_year
        FROM flights f LEFT JOIN planes p ON f.tailnum = p.tailnum
    };

    let sections = [
        section("Flights", &["scheduled", "cancelled", "with a tail number"], &[totals.await?]),
        section("Cancellations by day", &["year", "month", "day", "cancelled", "scheduled"], &days),
        section(
            "Airlines with the worst mean departure delay",
            &["airline", "flights", "minutes"],
            &worst_airlines.all().await?,
        ),
        section(
            "Longest departure delays",
            &["carrier", "flight", "minutes"],
            &longest_delays.all().await?,
        ),
        section(
            "Destinations missing from the airports",
            &["destination", "flights"],
            &unknown_destinations.all().await?,
        ),
        section(
            "Flights left-joined to planes",
            &["rows", "matched", "with a build year"],
            &planes_known.all().await?,
        ),
    ];
    Ok(sections.join("\n"))
}

fn section(title: &str, header: &[&str], rows: &[impl Debug]) -> String {
    let table = rows.query().to_table().with_header(header.iter().copied());
    format!("{title}\n{table:.2}\n")
}
