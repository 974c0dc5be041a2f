//! Opening and writing Parquet files.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use chrono::{DateTime, FixedOffset, NaiveDateTime, TimeDelta};
use keyquery::prelude::*;
use keyquery_datafusion::datafusion::dataframe::DataFrameWriteOptions;
use keyquery_datafusion::datafusion::object_store::memory::InMemory;
use keyquery_datafusion::{Engine, Error, ErrorKind, Record};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::shipments::{Shipment, in_parquet, shipments, shown_sorted};

#[derive(Keypath, Serialize, Deserialize, Debug, PartialEq, Clone)]
struct One<V> {
    value: V,
}

/// Writes a column `value` of the given Arrow type, as another program might.
async fn write(file: &Path, values: &str, data_type: &str) {
    let sql = format!(
        "SELECT 1 AS other, arrow_cast(column1, '{data_type}') AS value FROM (VALUES {values})"
    );
    let rows = Engine::local().context().sql(&sql).await.unwrap();
    let options = DataFrameWriteOptions::new().with_single_file_output(true);
    rows.write_parquet(file.to_str().unwrap(), options, None).await.unwrap();
}

async fn read<V: Record>(values: &str, data_type: &str) -> Result<Vec<V>, Error> {
    let folder = tempfile::tempdir().unwrap();
    write(&folder.path().join("it.parquet"), values, data_type).await;
    let rows = Engine::local().parquet::<One<V>>(folder.path()).await?.lazy_query().all().await?;
    Ok(rows.into_iter().map(|row| row.value).collect())
}

#[track_caller]
pub fn assert_error<V>(result: Result<V, Error>, kind: ErrorKind, parts: &[&str]) {
    let error = result.err().unwrap_or_else(|| panic!("no error with {parts:?}"));
    assert!(
        error.kind() == kind && parts.iter().all(|it| error.to_string().contains(it)),
        "{error:?}"
    );
}

#[tokio::test]
async fn a_column_is_read_if_its_values_fit_the_field() {
    assert_eq!(read::<u8>("(0), (255)", "Int64").await.unwrap(), [0, 255]);
    assert_eq!(read::<f64>("(7)", "Int64").await.unwrap(), [7.0]);
    assert_eq!(read::<f64>("(0.5)", "Float32").await.unwrap(), [0.5]);
    assert_eq!(read::<String>("('a')", "Dictionary(Int32, Utf8)").await.unwrap(), ["a"]);
    assert_eq!(
        read::<Option<char>>("('a'), (NULL)", "LargeUtf8").await.unwrap(),
        [Some('a'), None]
    );
    assert_eq!(read::<Option<i32>>("(NULL)", "Null").await.unwrap(), [None]);
    let zoned = read::<DateTime<chrono::Utc>>(
        "('2024-01-01T02:00:00+02:00')",
        "Timestamp(Millisecond, Some(\"+02:00\"))",
    );
    assert_eq!(zoned.await.unwrap()[0].to_rfc3339(), "2024-01-01T00:00:00+00:00");
}

#[tokio::test]
async fn a_mismatch_names_the_file_the_column_and_both_types() {
    let named = |types: [&'static str; 2]| ["it.parquet", "`value`", types[0], types[1]];
    let schema = ErrorKind::Schema;
    assert_error(read::<u32>("('a')", "Utf8").await, schema, &named(["Utf8", "`u32`"]));
    assert_error(read::<u8>("(0), (256)", "Int64").await, schema, &named(["Int64", "`u8`"]));
    assert_error(read::<u64>("(-1)", "Int8").await, schema, &named(["Int8", "`u64`"]));
    assert_error(read::<f32>("(0.1)", "Float64").await, schema, &named(["Float64", "`f32`"]));
    assert_error(
        read::<Option<String>>("(1)", "Int32").await,
        schema,
        &named(["Int32", "`Option<String>`"]),
    );
    assert_error(read::<i64>("(1), (NULL)", "Int64").await, schema, &named(["nulls", "`Option`"]));
    let late = read::<NaiveDateTime>("(253402300799000000)", "Timestamp(Microsecond, None)").await;
    assert_error(late, schema, &named(["beyond", "`NaiveDateTime`"]));
}

#[tokio::test]
async fn a_value_that_is_none_of_its_type_is_an_error() {
    assert_error(read::<char>("('ab')", "Utf8").await, ErrorKind::Schema, &["\"ab\""]);
    assert_error(
        read::<crate::shipments::Speed>("('warp')", "Utf8").await,
        ErrorKind::Schema,
        &["warp"],
    );
    let overflow = ErrorKind::Query(keyquery::QueryErrorKind::Overflow);
    assert_error(
        read::<chrono::NaiveDate>("(2000000000)", "Date32").await,
        overflow,
        &["NaiveDate"],
    );
    let huge = format!("('1{}')", "0".repeat(30));
    assert_error(read::<Decimal>(&huge, "Decimal128(38, 2)").await, overflow, &["Decimal"]);
}

#[tokio::test]
async fn every_file_of_a_folder_is_checked_and_read_in_its_own_types() {
    let (engine, folder) = (Engine::local(), tempfile::tempdir().unwrap());
    let folder = folder.path().join("odd [name] 100%");
    fs::create_dir_all(folder.join("_temporary")).unwrap();
    fs::write(folder.join("_temporary/part.parquet"), "half written").unwrap();
    fs::write(folder.join("README.md"), "").unwrap();
    let times = ["1970-01-01T00:00:01", "1970-01-01T00:00:02.000001"]
        .map(|it| it.parse::<NaiveDateTime>().unwrap());
    let rows = times.map(|value| One { value });
    engine.write_parquet(&rows[..1], folder.join("a #1?.parquet")).await.unwrap();
    let other = tempfile::tempdir().unwrap();
    write(&other.path().join("b.parquet"), "(2000001)", "Timestamp(Microsecond, None)").await;
    fs::create_dir(folder.join("deeper")).unwrap();
    fs::copy(other.path().join("b.parquet"), folder.join("deeper/b.parquet")).unwrap();

    let dataset = engine.parquet::<One<NaiveDateTime>>(folder.join("deeper/..")).await.unwrap();
    let (query, value) = (|| dataset.lazy_query(), One::value());
    assert_eq!(query().order_by(value).all().await.unwrap(), rows);
    assert_eq!(query().max(value).await.unwrap(), Some(times[1]));

    engine.write_parquet(&[One { value: true }], folder.join("c.parquet")).await.unwrap();
    let mixed = engine.parquet::<One<NaiveDateTime>>(&folder).await;
    assert_error(mixed, ErrorKind::Schema, &["c.parquet", "Boolean"]);
    let other_struct = engine.parquet::<Shipment>(&folder).await;
    assert_error(other_struct, ErrorKind::Schema, &["no column `Id`", "`u32`", "has value"]);
}

#[tokio::test]
async fn a_time_is_compared_exactly_with_a_coarser_column() {
    let (engine, folder) = (Engine::local(), tempfile::tempdir().unwrap());
    let file = folder.path().join("times.parquet");
    write(&file, "(-2), (-1), (0), (1), (2), (NULL)", "Timestamp(Millisecond, None)").await;
    let dataset = engine.parquet::<One<Option<NaiveDateTime>>>(file).await.unwrap();
    let (rows, value) = (dataset.lazy_query().all().await.unwrap(), One::value());
    for micros in [-1500, 1000, 1500] {
        let at = DateTime::from_timestamp_micros(micros).unwrap().naive_utc();
        macro_rules! agree {
            ($($test:expr),*) => {$(
                let count = dataset.lazy_query().filter($test).count().await.unwrap();
                assert_eq!(count, rows.query().filter($test).count(), "{} at {at}", stringify!($test));
            )*};
        }
        agree!(value.lt(at), value.le(at), value.gt(at), value.ge(at), value.eq(at), value.ne(at));
        agree!(value.is_in([0, 1, 2, 3, 4].map(|step| at - TimeDelta::microseconds(step * 500))));
        let plan = dataset.lazy_query().filter(value.ge(at)).explain().await.unwrap();
        assert!(plan.contains("pruning_predicate=value_null_count"), "{plan}");
    }
}

#[tokio::test]
async fn decimals_keep_their_digits_across_batches_and_files() {
    let (engine, folder) = (Engine::local(), tempfile::tempdir().unwrap());
    let mut rows = vec![One { value: Decimal::new(15, 1) }; 9000];
    rows.push(One { value: Decimal::new(1, 7) });
    engine.write_parquet(&rows, folder.path().join("a.parquet")).await.unwrap();
    write(&folder.path().join("b.parquet"), "('0.25')", "Decimal128(5, 2)").await;
    let dataset = engine.parquet::<One<Decimal>>(folder.path()).await.unwrap();
    assert_eq!(
        dataset.lazy_query().sum(One::value()).await.unwrap(),
        Decimal::new(135_002_500_001, 7)
    );
}

#[tokio::test]
async fn a_missing_or_broken_file_is_an_error() {
    let (engine, folder) = (Engine::local(), tempfile::tempdir().unwrap());
    let file = |name: &str| folder.path().join(name);
    let open = |name: &str| engine.parquet::<Shipment>(file(name));
    assert_error(
        open("absent.parquet").await,
        ErrorKind::File,
        &["absent.parquet", "no such file"],
    );
    assert_error(open("").await, ErrorKind::File, &["folder of .parquet files"]);
    for text in ["", "id,name\n1,a\n2,b\n"] {
        fs::write(file("text.parquet"), text).unwrap();
        assert_error(
            open("text.parquet").await,
            ErrorKind::File,
            &["text.parquet", "not a Parquet file"],
        );
    }
    let below_a_file = engine.write_parquet(&shipments(1), file("text.parquet/a.parquet")).await;
    assert_error(below_a_file, ErrorKind::File, &["cannot write"]);

    let dataset = in_parquet(&engine, &shipments(90), &file("set")).await;
    let mut bytes = fs::read(file("set/1.parquet")).unwrap();
    bytes[4..200].fill(0xff);
    fs::write(file("set/1.parquet"), bytes).unwrap();
    assert_error(dataset.lazy_query().all().await, ErrorKind::File, &[]);
    assert_error(
        dataset.lazy_query().write_parquet(file("copy.parquet")).await,
        ErrorKind::File,
        &[],
    );
    assert!(!file("copy.parquet").exists());
    fs::remove_file(file("set/1.parquet")).unwrap();
    assert_error(
        dataset.lazy_query().count().await,
        ErrorKind::File,
        &["1.parquet", "no longer there"],
    );
}

#[test]
fn a_type_without_a_column_is_refused() {
    fn refused<T: Record>(parts: &[&str]) {
        assert_error(Engine::local().rows::<T>(&[]), ErrorKind::Unsupported, parts);
    }
    #[derive(Serialize, Deserialize)]
    struct Chain {
        next: Option<Box<Chain>>,
    }
    refused::<One<u128>>(&["`u128`"]);
    refused::<One<Vec<u8>>>(&["`value`", "`Vec<u8>`"]);
    refused::<One<One<u8>>>(&["`value`", "`One<u8>`"]);
    refused::<One<Result<u8, u8>>>(&["`Result<u8, u8>`"]);
    refused::<One<Option<DateTime<FixedOffset>>>>(&["use `DateTime<Utc>`"]);
    refused::<Chain>(&["nested too deeply"]);
    refused::<(u8, u8)>(&["named fields"]);
}

#[tokio::test]
async fn results_are_written_to_an_object_store_and_read_back() {
    #[derive(Deserialize, Serialize, Debug)]
    struct Total {
        #[serde(rename = "Zone")]
        zone: char,
        count: usize,
    }
    let (engine, rows) = (Engine::local(), shipments(50));
    engine
        .context()
        .register_object_store(&"memory://bucket".parse().unwrap(), Arc::new(InMemory::new()));
    let engine = engine.with_memory_limit(1 << 30);
    let dataset = engine.rows(&rows).unwrap();

    assert_eq!(
        dataset.lazy_query().write_parquet("memory://bucket/all/a.parquet").await.unwrap(),
        50
    );
    assert_eq!(
        dataset.lazy_query().limit(0).write_parquet("memory://bucket/all/b.parquet").await.unwrap(),
        0
    );
    let copy = engine.parquet::<Shipment>("memory://bucket/all/").await.unwrap();
    assert_eq!(shown_sorted(&copy.lazy_query().all().await.unwrap()), shown_sorted(&rows));

    let groups = copy.lazy_query().group_by(Shipment::zone()).count();
    groups.write_parquet("memory://bucket/totals.parquet").await.unwrap();
    let totals = engine.parquet::<Total>("memory://bucket/totals.parquet").await.unwrap();
    let totals: Vec<_> =
        totals.lazy_query().all().await.unwrap().iter().map(|it| (it.zone, it.count)).collect();
    assert_eq!(
        shown_sorted(&totals),
        shown_sorted(&rows.query().group_by(Shipment::zone()).agg(count()))
    );
}
