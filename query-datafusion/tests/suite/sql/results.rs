//! The types of results, parameters, and what is refused when the query runs.

use std::cell::Cell;
use std::collections::HashSet;

use keyquery::query;
use keyquery_datafusion::{Dataset, Engine, EngineQuery, ErrorKind};
use serde::{Deserialize, Serialize};

use super::Both;

/// Ordered neither by name nor as declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
enum Size {
    Large = 3,
    Small = 1,
    Medium = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
struct Id(u32);

impl std::fmt::Display for Id {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// It is not `Clone`, and serde swaps the names of two fields.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Shirt {
    id: Id,
    #[serde(rename = "stock")]
    name: String,
    #[serde(rename = "name")]
    stock: u8,
    size: Size,
    mark: Option<char>,
}

fn shirts() -> [Shirt; 3] {
    [
        (1, "Polo", 4, Size::Large, Some('x')),
        (2, "Tee", 0, Size::Small, None),
        (3, "Tank", 9, Size::Medium, None),
    ]
    .map(|(id, name, stock, size, mark)| Shirt {
        id: Id(id),
        name: name.into(),
        stock,
        size,
        mark,
    })
}

#[derive(Debug, PartialEq)]
struct Summary {
    shirts: u16,
    last: Option<Box<str>>,
}

fn in_stock(engine: &Engine, shirts: &Dataset<Shirt>, least: u8) -> EngineQuery<String> {
    query!("on $engine select name from shirts where stock >= $least order by name")
}

#[tokio::test]
async fn results_have_the_owned_types_of_a_query_in_memory() {
    let (engine, [polo, tee, tank]) = (Engine::local(), shirts());
    let shirts = engine.rows(&shirts()).unwrap();

    let names = tokio::spawn(in_stock(&engine, &shirts, 1).all());
    assert_eq!(names.await.unwrap().unwrap(), ["Polo", "Tank"]);
    let rows: Vec<Shirt> =
        query!(ON engine SELECT * FROM shirts WHERE stock = 0).all().await.unwrap();
    assert_eq!(rows, [tee]);

    let pairs = query! {
        ON engine SELECT a, b, a.stock * 2 AS twice FROM shirts a LEFT JOIN shirts b ON a.stock < b.stock
        WHERE a.stock > 0 ORDER BY a.id
    };
    let pairs = pairs.all().await.unwrap().into_iter().map(|row| (row.a, row.b, row.twice));
    let pairs: Vec<(Shirt, Option<Shirt>, i64)> = pairs.collect();
    assert_eq!((&pairs[0].0, pairs[0].1.as_ref(), pairs[0].2), (&polo, Some(&tank), 8));
    assert_eq!(pairs[1..], [(tank, None, 18)]);

    let summary =
        query!(ON engine SELECT Summary { shirts: COUNT(*), last: MAX(s.name) } FROM shirts s);
    assert_eq!(summary.all().await.unwrap(), [Summary { shirts: 3, last: Some("Tee".into()) }]);
    let lists = query!(ON engine SELECT LIST(s.name ORDER BY s.id) AS names, MIN_BY(s, s.id) AS first FROM shirts s);
    let row = lists.first().await.unwrap().unwrap();
    assert_eq!(
        (row.names, row.first),
        (Vec::from(["Polo", "Tee", "Tank"].map(String::from)), Some(polo))
    );
}

#[tokio::test]
async fn enums_newtypes_and_rows_agree_with_memory() {
    let engine = &Engine::local();
    let shirts = Both::new(engine, shirts()).await;
    let (ids, names, nothing) = ([Id(1), Id(3)], HashSet::from(["Tee".to_owned()]), None::<u8>);
    agree! { engine, [shirts]:
        { SELECT s.name FROM shirts s ORDER BY s.size }
        (SELECT s.id, CONCAT(s.id.0, s.mark), s.size > Size::Small, s.size = Size::Large, s.mark = 'x' FROM shirts s)
        (SELECT MIN(s.size), MAX(s.size), MAX(s.stock > 0) FROM shirts s)
        { SELECT s.id FROM shirts s ORDER BY CASE WHEN s.stock > 5 THEN Size::Small ELSE Size::Large END, s.id }
        (SELECT s.id IN ids, s.name IN names, s.stock = nothing, COALESCE(nothing, s.stock) FROM shirts s)
        (SELECT s.id FROM shirts s WHERE nothing.is_none() OR s.stock > nothing.unwrap())
        (WITH few AS (SELECT * FROM shirts WHERE stock < 5) SELECT f.name FROM few f)
        (SELECT t.s.name FROM (SELECT s, RANK() OVER (ORDER BY s.size) AS place FROM shirts s) t WHERE t.place = 1)
        (SELECT * FROM (SELECT s.name, s.stock + 1 AS more FROM shirts s) t WHERE t.more > 1)
        (SELECT a.id, COUNT(b), MAX(b IS NULL) FROM shirts a LEFT JOIN shirts b ON a.size < b.size GROUP BY a.id)
    }
}

#[tokio::test]
async fn rust_that_reads_no_row_runs_once() {
    let engine = Engine::local();
    let (shirts, calls) = (engine.rows(&shirts()).unwrap(), Cell::new(0));
    let next = || calls.replace(calls.get() + 1);
    let query = query!(ON engine SELECT CASE WHEN s.stock > 0 THEN next() END AS n FROM shirts s ORDER BY n);
    assert_eq!((query.all().await.unwrap(), calls.get()), (vec![Some(0), Some(0), None], 1));
}

#[tokio::test]
async fn what_cannot_agree_is_refused() {
    let engine = Engine::local();
    let shirts = engine.rows(&shirts()).unwrap();
    let errors = [
        (
            query!(ON engine SELECT CAST(s.mark AS INTEGER) FROM shirts s).count().await,
            "a cast of a `char`",
        ),
        (query!(ON engine SELECT CONCAT(s.id) FROM shirts s).count().await, "your own `Display`"),
        (query!(ON engine SELECT s.stock / 2_i128 > 1 FROM shirts s).count().await, "`i128`"),
        (
            query!(ON engine SELECT CAST(s.stock * 0.5 AS TEXT) FROM shirts s).count().await,
            "format it in Rust",
        ),
        (
            query!(ON engine SELECT s.size as u8 FROM shirts s).count().await,
            "a cast of a `char` or an enum",
        ),
        (
            query!(ON engine SELECT ROUND(1.5, s.stock) FROM shirts s).count().await,
            "differs from row to row",
        ),
        (
            query!(ON engine SELECT SQRT(CAST(s.stock AS DECIMAL)) FROM shirts s).count().await,
            "on a decimal",
        ),
    ];
    for (outcome, words) in errors {
        let error = outcome.unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unsupported && error.to_string().contains(words),
            "{error:?}"
        );
    }
}
