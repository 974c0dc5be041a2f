//! Runs one query both ways, and compares the rows.

use std::fmt::Debug;

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::tables::Tables;

pub type Rows = Vec<Vec<String>>;
pub type Run = fn(&Tables) -> Rows;

/// The largest table drives a join, so each is the largest in turn, and each is empty in turn.
const SIZES: [[u32; 3]; 14] = [
    [30, 6, 12],
    [30, 12, 6],
    [8, 24, 12],
    [12, 24, 8],
    [12, 6, 40],
    [6, 9, 40],
    [10, 10, 10],
    [3, 2, 4],
    [1, 1, 1],
    [0, 5, 9],
    [9, 0, 5],
    [5, 9, 0],
    [0, 0, 0],
    [150, 8, 140],
];

/// Makes a test of each `name { query }`. SQLite gets the same text, or the one after `=`.
/// With `[PARALLEL]` after its name, a query also runs on threads.
///
/// The caller names the three tables, since a macro's own variables are hidden from it.
macro_rules! cases {
    (($($table:ident),*) $($case:tt)*) => { cases!(@tests ($($table),*) $($case)*); };
    (@tests $tables:tt $($name:ident $([$parallel:ident])? { $($query:tt)* } $(= $text:literal)?;)*) => {$(
        #[test]
        fn $name() {
            let text = [$($text,)? stringify!($($query)*)][0];
            let run: super::judge::Run = cases!(@run $tables { $($query)* });
            super::judge::same_as_sqlite(text, run);
            cases!(@threads text run $tables { $($query)* } $($parallel)?);
        }
    )*};
    (@threads $text:ident $run:ident $tables:tt $query:tt) => {};
    (@threads $text:ident $run:ident $tables:tt $query:tt $parallel:ident) => {
        #[cfg(feature = "rayon")]
        super::judge::same_on_threads($text, $run, cases!(@run $tables $query $parallel));
    };
    (@run ($emps:ident, $depts:ident, $tasks:ident) { $($query:tt)* } $($parallel:ident)?) => {
        |tables| {
            #[allow(unused_variables)]
            let super::tables::Tables { emps: $emps, depts: $depts, tasks: $tasks } = tables;
            super::judge::rows(&keyquery::query! { $($parallel)? $($query)* }.all())
        }
    };
}

/// SQLite has no `bool`, and gives some whole numbers as floats.
fn comparable(cell: String) -> String {
    match (cell.as_str(), cell.parse::<f64>()) {
        ("true" | "false", _) => comparable(u8::from(cell == "true").to_string()),
        (_, Ok(number)) => format!("{:.9}", number + 0.0),
        _ => cell,
    }
}

pub fn rows(result: &dyn Debug) -> Rows {
    answers::cells(result)
        .into_iter()
        .map(|row| row.into_iter().map(comparable).collect())
        .collect()
}

/// Our text in SQLite's dialect. Its `TOTAL` is a sum that is zero over no values.
fn dialect(text: &str) -> String {
    let words: Vec<_> = text.split_whitespace().collect();
    let changes = [
        ("\"", "'"),
        ("< >", "<>"),
        ("SUM (", "SUM("),
        ("SUM(", "TOTAL("),
        (" ASC", " ASC NULLS LAST"),
        ("NULLS LAST NULLS", "NULLS"),
    ];
    changes.iter().fold(words.join(" "), |text, (ours, theirs)| text.replace(ours, theirs))
}

fn ask(db: &Connection, sql: &str) -> rusqlite::Result<Rows> {
    let mut statement = db.prepare(sql)?;
    let columns = statement.column_count();
    let cell = |value: ValueRef| match value {
        ValueRef::Null => "NULL".to_owned(),
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => number.to_string(),
        ValueRef::Text(text) | ValueRef::Blob(text) => String::from_utf8_lossy(text).into_owned(),
    };
    let rows = statement.query_map([], |row| {
        (0..columns).map(|at| row.get_ref(at).map(cell).map(comparable)).collect()
    })?;
    rows.collect()
}

/// Whether there is an `ORDER BY` outside all parentheses.
fn is_ordered(sql: &str) -> bool {
    let outermost = |at: usize| sql[..at].matches('(').count() == sql[..at].matches(')').count();
    sql.to_uppercase().match_indices("ORDER BY").any(|(at, _)| outermost(at))
}

pub fn same_as_sqlite(text: &str, run: Run) {
    let (sql, mut found) = (dialect(text), 0);
    for (seed, sizes) in (0..).zip(SIZES) {
        let tables = Tables::new(seed, sizes);
        let theirs = ask(&tables.in_sqlite().unwrap(), &sql);
        let (mut ours, mut theirs) =
            (run(&tables), theirs.unwrap_or_else(|e| panic!("{sql}: {e}")));
        if !is_ordered(&sql) {
            ours.sort();
            theirs.sort();
        }
        assert_eq!(ours, theirs, "with {sizes:?} rows: {sql}");
        found += ours.len();
    }
    assert!(found > 0, "no table has a row for {sql}");
}

/// On small tables the answer is SQLite's. On tables large enough to be split it is that of one
/// thread, in the same order.
#[cfg(feature = "rayon")]
pub fn same_on_threads(text: &str, run: Run, parallel: Run) {
    use std::sync::LazyLock;

    static LARGE: LazyLock<Tables> = LazyLock::new(|| Tables::new(99, [42_000, 41_000, 45_000]));
    same_as_sqlite(text, parallel);
    let expected = run(&LARGE);
    for threads in [1, 2, 5] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert!(pool.install(|| parallel(&LARGE)) == expected, "on {threads} threads: {text}");
    }
}
