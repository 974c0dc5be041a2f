//! The six questions: three through the builder and three through `query!`.

use keyquery::prelude::*;
use nycflights::{Airport, Data, Flight};

/// How many flights there were, were cancelled, and have a tail number.
pub fn totals(data: &Data) -> (usize, usize, usize) {
    let cancelled = Flight::dep_time().is_null();
    data.flights.query().agg((count(), count().filter(cancelled), count_values(Flight::tailnum())))
}

/// A year, a month and a day.
type Date = (u16, u8, u8);

/// Each day, with the number of its flights that were cancelled and that were scheduled.
pub fn cancellations(data: &Data) -> Vec<(Date, (usize, usize))> {
    data.flights
        .lazy_query()
        .group_by((Flight::year(), Flight::month(), Flight::day()))
        .agg((count().filter(Flight::dep_time().is_null()), count()))
        .order_by_key(|(date, _)| *date)
        .all()
}

/// The three airlines with the worst mean departure delay: name, flights and minutes.
pub fn worst_airlines(data: &Data) -> Vec<(&str, usize, f64)> {
    let worst = query! {
        SELECT a.name, COUNT(*) AS flights, AVG(f.dep_delay) AS delay
        FROM data.flights f
        JOIN data.airlines a ON f.carrier = a.carrier
        GROUP BY a.name
        ORDER BY delay DESC, a.name
        LIMIT 3
    };
    worst.flat_map(|row| Some((row.name, row.flights, row.delay?))).all()
}

/// The three longest departure delays: carrier, flight number and minutes.
pub fn longest_delays(data: &Data) -> Vec<(&str, u32, i32)> {
    let longest = query! { SELECT f FROM data.flights f ORDER BY f.dep_delay DESC LIMIT 3 };
    longest.flat_map(|flight| Some((&*flight.carrier, flight.flight, flight.dep_delay?))).all()
}

/// The destinations that are not among the airports, with their flights, busiest first.
pub fn unknown_destinations(data: &Data) -> Vec<(String, usize)> {
    data.flights
        .lazy_query()
        .anti_join(&data.airports, Flight::dest(), Airport::faa())
        .group_by(Flight::dest())
        .agg(count())
        .order_by_key_desc(|(_, flights)| *flights)
        .all()
}

/// Flights left-joined to planes: all rows, those with a plane, and those with its build year.
pub fn planes_known(data: &Data) -> (usize, usize, usize) {
    let counts = query! {
        SELECT COUNT(*) AS flights, COUNT(p.tailnum) AS matched, COUNT(p.year) AS with_year
        FROM data.flights f
        LEFT JOIN data.planes p ON f.tailnum = p.tailnum
    };
    let counts = counts.exactly_one().expect("aggregates without GROUP BY give one row");
    (counts.flights, counts.matched, counts.with_year)
}
