//! Loads four days of flights from New York.

mod data;

use data::{Data, LoadError};

fn main() -> Result<(), LoadError> {
    let Data { flights, airlines, airports, planes } = Data::load(Data::SAMPLE)?;
    println!("{} flights, {} airlines", flights.len(), airlines.len());
    println!("{} airports, {} planes", airports.len(), planes.len());
    Ok(())
}
