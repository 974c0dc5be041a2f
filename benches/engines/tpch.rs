//! The 22 queries of TPC-H, as the `tpch` example writes them, over two layouts of the tables.

use answers::Answer;
use chrono::Datelike;
use keyquery::query;
use tpch::tables::{self, Cells};
use tpch::{data, official, queries, standard};

use crate::application::{self, date};
use crate::options::Options;
use crate::suite::{Column, Run, Suite, Workload, scan};

/// The items of a [`Suite`] that both layouts share.
macro_rules! tpch_suite {
    ($column_type:ident, $serial:expr, $parallel:expr) => {
        const RUNS: usize = 5;

        /// The generator draws its comments from a pool of 300 MB, which it makes on first use.
        fn prepare() {
            Self::generate(0.001);
        }

        fn generate(options: &Options) -> Self {
            Self::generate(options.scale)
        }

        fn workloads() -> Vec<Workload<Self>> {
            workloads($serial, $parallel)
        }

        fn export(&self, mut visit: impl FnMut(&str, &[Column<'_>], Cells<'_, '_>)) {
            self.each_table(|table, names, rows| {
                let columns: Vec<_> =
                    names.iter().map(|&name| (name, $column_type(name))).collect();
                visit(table, &columns, rows);
            });
        }

        fn scan(&self, table: &str, threads: usize) -> Option<u64> {
            Some(match table {
                "region" => scan(&self.region, threads, |row| row.regionkey),
                "nation" => scan(&self.nation, threads, |row| row.nationkey),
                "supplier" => scan(&self.supplier, threads, |row| row.suppkey),
                "customer" => scan(&self.customer, threads, |row| row.custkey),
                "part" => scan(&self.part, threads, |row| row.partkey),
                "partsupp" => scan(&self.partsupp, threads, |row| row.partkey),
                "orders" => scan(&self.orders, threads, |row| row.orderkey),
                "lineitem" => scan(&self.lineitem, threads, |row| row.orderkey),
                _ => return None,
            })
        }

        fn check(options: &Options, workload: &str, answer: &Answer) -> Result<(), String> {
            let number = workload[1..].parse().expect("the name is Q and a number");
            if options.scale == 1.0 { official::check(number, answer) } else { Ok(()) }
        }
    };
}

impl Suite for data::Database {
    const NAME: &str = "tpch";
    const SOURCES: &[&str] = &[tables::SOURCE, data::SOURCE, include_str!("tpch.rs")];

    fn title(options: &Options) -> String {
        format!("TPC-H at scale factor {}", options.scale)
    }

    tpch_suite!(compact_type, queries::SERIAL, queries::PARALLEL);
}

macro_rules! application_queries {
    ($($mode:ident)?) => {
        queries!($($mode)? [
            "BUILDING", "1-URGENT", "2-HIGH", "MAIL", "SHIP", "AIR", "DELIVER IN PERSON", "R", "F"
        ])
    };
}

impl Suite for application::Database {
    const NAME: &str = "application";
    const SOURCES: &[&str] =
        &[tables::SOURCE, include_str!("application.rs"), include_str!("tpch.rs")];

    fn title(options: &Options) -> String {
        format!("TPC-H at scale factor {}, on application data", options.scale)
    }

    tpch_suite!(application_type, application_queries!(), application_queries!(PARALLEL));
}

fn workloads<S>(serial: [Run<S>; 22], parallel: [Run<S>; 22]) -> Vec<Workload<S>> {
    let workload = |((serial, parallel), number)| Workload {
        name: format!("Q{number}"),
        sql: standard::sql(number),
        runs: [serial, parallel],
        builder: None,
    };
    serial.into_iter().zip(parallel).zip(1..).map(workload).collect()
}

/// The type of the struct's field. A `char` flag counts as an enum.
fn compact_type(column: &str) -> &'static str {
    match column.split_once('_').map_or(column, |(_table, name)| name) {
        key if key.ends_with("key") => "u32",
        date if date.ends_with("date") => "date",
        "size" | "shippriority" | "linenumber" | "quantity" => "u8",
        "availqty" => "i32",
        "acctbal" | "retailprice" | "supplycost" | "totalprice" | "extendedprice" | "discount"
        | "tax" => "f64",
        "mktsegment" | "orderstatus" | "orderpriority" | "returnflag" | "linestatus"
        | "shipinstruct" | "shipmode" => "enum",
        _ => "text",
    }
}

fn application_type(column: &str) -> &'static str {
    match compact_type(column) {
        "u32" => "u64",
        "enum" => "text",
        other => other,
    }
}
