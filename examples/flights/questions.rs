//! The six questions.

use keyquery::prelude::*;

use crate::data::{Airline, Airport, Data, Flight, Plane};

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
pub fn worst_airlines(data: &Data) -> Vec<(String, usize, f64)> {
    data.flights
        .lazy_query()
        .join(&data.airlines, Flight::carrier(), Airline::carrier())
        .group_by(right(Airline::name()))
        .agg((count(), avg(left(Flight::dep_delay()))))
        .order_by_key_desc(|(_, (_, delay))| *delay)
        .limit(3)
        .flat_map(|(name, (flights, delay))| Some((name, flights, delay?)))
        .all()
}

/// The three longest departure delays: carrier, flight number and minutes.
pub fn longest_delays(data: &Data) -> Vec<(&str, u32, i32)> {
    data.flights
        .lazy_query()
        .order_by(Flight::dep_delay().desc())
        .limit(3)
        .flat_map(|flight| Some((&*flight.carrier, flight.flight, flight.dep_delay?)))
        .all()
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
    data.flights.lazy_query().left_join(&data.planes, Flight::tailnum(), Plane::tailnum()).agg((
        count(),
        count_values(right(Plane::tailnum())),
        count_values(right(Plane::year())),
    ))
}
