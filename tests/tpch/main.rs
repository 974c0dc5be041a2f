//! The 22 TPC-H queries of the `tpch` example, against SQLite running the standard's text.

use std::sync::LazyLock;

use answers::{Answer, cell, cells, compare};
use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};
use tpch::data::Database;
use tpch::queries::{self, Run};
use tpch::standard;

const SCALE: f64 = 0.02;

static DATABASE: LazyLock<Database> = LazyLock::new(|| Database::generate(SCALE));

static EXPECTED: LazyLock<Vec<Answer>> = LazyLock::new(|| {
    let sqlite = load(&DATABASE);
    (1..=22).map(|number| select(&sqlite, &for_sqlite(&standard::sql(number)))).collect()
});

const INDEXES: &str = "
    create unique index nation_key on nation (n_nationkey);
    create unique index supplier_key on supplier (s_suppkey);
    create unique index customer_key on customer (c_custkey);
    create unique index part_key on part (p_partkey);
    create unique index partsupp_key on partsupp (ps_partkey, ps_suppkey);
    create unique index order_key on orders (o_orderkey);
    create index order_customer on orders (o_custkey);
    create index line_order on lineitem (l_orderkey);
    create index line_part on lineitem (l_partkey, l_suppkey);
    analyze;";

fn load(database: &Database) -> Connection {
    let sqlite = Connection::open_in_memory().unwrap();
    sqlite.execute_batch("pragma case_sensitive_like = on; begin").unwrap();
    database.each_table(|table, columns, rows| {
        sqlite.execute(&format!("create table {table} ({})", columns.join(", ")), []).unwrap();
        let holes = vec!["?"; columns.len()].join(", ");
        let mut insert = sqlite.prepare(&format!("insert into {table} values ({holes})")).unwrap();
        for row in rows {
            let values = row.iter().map(|field| value(&format!("{field:?}")));
            insert.execute(params_from_iter(values)).unwrap();
        }
    });
    sqlite.execute_batch(&format!("{INDEXES} commit")).unwrap();
    sqlite
}

/// A field's value, from its `Debug` text. Dates and enums become text.
fn value(field: &str) -> Value {
    let number = field.parse().map(Value::Integer).or_else(|_| field.parse().map(Value::Real));
    number.unwrap_or_else(|_| Value::Text(cell(field)))
}

/// Rewrites what SQLite lacks: dates, decimals, and some of the standard's syntax.
fn for_sqlite(sql: &str) -> String {
    let rewrites = [
        ("0.06 - 0.01 and 0.06 + 0.01", "0.05 and 0.07"),
        ("extract(year from l_shipdate)", "cast(strftime('%Y', l_shipdate) as integer)"),
        ("extract(year from o_orderdate)", "cast(strftime('%Y', o_orderdate) as integer)"),
        ("substring(c_phone from 1 for 2)", "substr(c_phone, 1, 2)"),
        ("count(o_orderkey)", "count(o_orderkey) as c_count"),
        ("c_orders (c_custkey, c_count)", "c_orders"),
    ];
    let sql = rewrites.iter().fold(sql.to_owned(), |sql, (from, to)| sql.replace(from, to));
    let words: Vec<&str> = sql.split(' ').collect();
    let (mut rest, mut rewritten) = (&words[..], Vec::new());
    loop {
        let (word, after) = match rest {
            ["date", day, sign, "interval", count, unit, after @ ..] => {
                (format!("date({day}, '{sign}{} {unit}')", count.trim_matches('\'')), after)
            }
            ["date", word, after @ ..] | [word, after @ ..] => (word.to_string(), after),
            [] => return rewritten.join(" "),
        };
        rewritten.push(word);
        rest = after;
    }
}

fn select(sqlite: &Connection, sql: &str) -> Answer {
    let mut statement = sqlite.prepare(sql).unwrap();
    let columns = statement.column_count();
    let text = |value| match value {
        Value::Null => "NULL".to_owned(),
        Value::Integer(number) => number.to_string(),
        Value::Real(number) => format!("{number:?}"),
        Value::Text(text) => text,
        Value::Blob(_) => unreachable!("no column holds a blob"),
    };
    let rows =
        statement.query_map([], |row| (0..columns).map(|at| row.get(at).map(text)).collect());
    rows.unwrap().map(Result::unwrap).collect()
}

fn assert_agree_with_sqlite(queries: [Run; 22]) {
    let answers = queries.map(|run| cells(&run(&DATABASE)));
    for ((ours, expected), number) in answers.iter().zip(&*EXPECTED).zip(1..) {
        assert_eq!(compare(ours, expected), Ok(()), "Q{number}");
    }
}

#[test]
fn queries_agree_with_sqlite() {
    assert_agree_with_sqlite(queries::SERIAL);
}

#[cfg(feature = "rayon")]
#[test]
fn parallel_queries_agree_with_sqlite() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    pool.install(|| assert_agree_with_sqlite(queries::PARALLEL));
}

#[test]
fn every_query_finds_rows_at_this_scale() {
    for (answer, number) in EXPECTED.iter().zip(1..) {
        assert!(answer.iter().flatten().any(|cell| cell != "NULL"), "Q{number} finds nothing");
    }
}

#[test]
fn the_comparison_forgives_only_rounding_ties_and_empty_sums() {
    let rows = |text: &str| -> Answer {
        text.split(';').map(|row| row.split(' ').map(String::from).collect()).collect()
    };
    let agree = |ours, theirs| compare(&rows(ours), &rows(theirs)).is_ok();
    assert!(agree("a 0.3", "a 0.30000000000000004"));
    assert!(agree("a 2.5;b 2.5", "b 2.5;a 2.5"));
    assert!(agree("0.0", "NULL"));
    assert!(!agree("a 1000.01", "a 1000.02"));
    assert!(!agree("10000000000", "10000000001"));
    assert!(!agree("a 2.5;b 1.5", "b 1.5;a 2.5"));
    assert!(!agree("a 2;b 2", "b 2;a 2"));
    assert!(!agree("a 1", "a 1;b 2"));
    assert!(!agree("a 1", "a 1 2"));
    assert!(!agree("1.0", "NULL"));
}
