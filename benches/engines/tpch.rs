//! The 22 queries of TPC-H, as the `tpch` example writes them.

use answers::Answer;
use tpch::data::{self, Cells, Database};
use tpch::{official, queries, standard};

use crate::options::Options;
use crate::suite::{Column, Suite, Workload, scan};

impl Suite for Database {
    const NAME: &str = "tpch";
    const RUNS: usize = 5;
    const SOURCES: &[&str] = &[data::SOURCE, include_str!("tpch.rs")];

    fn title(options: &Options) -> String {
        format!("TPC-H at scale factor {}", options.scale)
    }

    /// The generator draws its comments from a pool of 300 MB, which it makes on first use.
    fn prepare() {
        Database::generate(0.001);
    }

    fn generate(options: &Options) -> Self {
        Database::generate(options.scale)
    }

    fn workloads() -> Vec<Workload<Self>> {
        let runs = queries::SERIAL.into_iter().zip(queries::PARALLEL);
        runs.zip(1..)
            .map(|((plain, parallel), number)| Workload {
                name: format!("Q{number}"),
                sql: standard::sql(number),
                runs: [plain, parallel],
            })
            .collect()
    }

    fn export(&self, mut visit: impl FnMut(&str, &[Column<'_>], Cells<'_, '_>)) {
        self.each_table(|table, names, rows| {
            let columns: Vec<_> = names.iter().map(|&name| (name, column_type(name))).collect();
            visit(table, &columns, rows);
        });
    }

    fn scan(&self, table: &str, threads: usize) -> Option<u32> {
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
}

/// The type of the struct's field. A `char` flag counts as an enum.
fn column_type(column: &str) -> &'static str {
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
