//! TPC-H on an engine: the tables as Parquet files, and the queries of the `tpch` example.

use std::fmt::{Debug, Display};
use std::path::Path;

use chrono::NaiveDate;
use futures::future::BoxFuture;
use keyquery::query;
use keyquery_datafusion::{Dataset, Engine, Result};
use tpch::tables::TPCHDate;

type Key = u32;
type Text = String;
type Flag = char;
type Date = NaiveDate;
type Segment = String;
type Priority = String;
type Instruction = String;
type Mode = String;

fn date(year: i32, month: u32, day: u32) -> Date {
    Date::from_ymd_opt(year, month, day).expect("the day exists")
}

fn key(value: i64) -> Key {
    value.try_into().expect("keys fit in 32 bits below scale factor 700")
}

fn text(value: impl Display) -> Text {
    value.to_string()
}

fn flag(value: impl Display) -> Flag {
    text(value).parse().expect("a flag is one letter")
}

fn day(value: TPCHDate) -> Date {
    let (year, month, day) = value.to_ymd();
    date(1900 + year, month as u32, day as u32)
}

use {std::convert::identity as arranged, text as category};

tpch::tables!(#[derive(Debug, serde::Serialize, serde::Deserialize)]);

macro_rules! datasets {
    ($($table:ident: $row:ty),*) => {
        pub struct Datasets {
            engine: Engine,
            $(pub $table: Dataset<$row>),*
        }

        impl Datasets {
            /// Writes each table to a file in `folder`, such as `part.parquet`, and opens it.
            pub async fn write(engine: &Engine, rows: &Database, folder: &Path) -> Result<Self> {
                let file = |table| folder.join(format!("{table}.parquet"));
                $(Engine::local().write_parquet(&rows.$table, file(stringify!($table))).await?;)*
                $(let $table = engine.parquet(file(stringify!($table))).await?;)*
                Ok(Self { engine: engine.clone(), $($table),* })
            }
        }
    };
}
datasets!(
    region: Region, nation: Nation, supplier: Supplier, customer: Customer, part: Part,
    partsupp: PartSupp, orders: Order, lineitem: LineItem
);

macro_rules! on_engine {
    (() $db:ident $($query:tt)*) => {
        |$db| {
            let query = query! { ON $db.engine $($query)* };
            Box::pin(async { Ok(Box::new(query.all().await?) as Rows) })
        }
    };
}

type Rows = Box<dyn Debug + Send>;
pub type Run = fn(&Datasets) -> BoxFuture<'static, Result<Rows>>;

/// The queries in the standard's order.
pub static QUERIES: [Run; 22] = tpch::query_texts!(
    on_engine,
    (),
    ["BUILDING", "1-URGENT", "2-HIGH", "MAIL", "SHIP", "AIR", "DELIVER IN PERSON", 'R', 'F'],
    [EXTRACT(YEAR FROM l.shipdate)],
    [EXTRACT(YEAR FROM o.orderdate)],
    [SUBSTRING(c.phone FROM 1 FOR 2)]
);
