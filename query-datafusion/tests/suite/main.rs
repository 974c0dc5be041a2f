//! The tests share one binary, since each binary links DataFusion.

mod builder;
#[cfg(feature = "ballista")]
mod cluster;
mod csv;
mod own_orders;
mod parquet;
mod shipments;
mod spec;
mod spill;
mod sql;
