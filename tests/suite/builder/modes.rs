//! Runs one query in every mode and compares each result with the expected one.

use std::fmt::Debug;

use super::data::Case;

#[cfg(feature = "rayon")]
pub static POOLS: std::sync::LazyLock<[rayon::ThreadPool; 3]> = std::sync::LazyLock::new(|| {
    [1, 2, 5].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap())
});

/// The results of `run` on each pool, or for a small case on the calling thread.
#[cfg(feature = "rayon")]
pub fn on_threads<T: Send>(case: &Case, run: &(dyn Fn() -> T + Sync)) -> Vec<T> {
    if case.rows.len().max(case.others.len()) < super::data::LARGE {
        return vec![run()];
    }
    POOLS.iter().map(|pool| pool.install(run)).collect()
}

#[track_caller]
pub fn assert_same<T: PartialEq + Debug>(case: &Case, mode: &str, found: &[T], expected: &[T]) {
    let at = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
    assert_eq!(found.get(at), expected.get(at), "result {at} of the {mode} query; {}", case.name);
}

/// Checks the answer of a terminal: eager, lazy and parallel.
macro_rules! check_answer {
    ($case:ident, |$q:ident| $answer:expr, $expected:expr) => {{
        let expected = [$expected];
        let $q = $case.rows.query();
        super::modes::assert_same($case, "eager", &[$answer], &expected);
        let $q = $case.rows.lazy_query();
        super::modes::assert_same($case, "lazy", &[$answer], &expected);
        #[cfg(feature = "rayon")]
        for found in super::modes::on_threads($case, &|| {
            let $q = $case.rows.par_query();
            $answer
        }) {
            super::modes::assert_same($case, "parallel", &[found], &expected);
        }
    }};
}

/// Checks the rows of a query, each shown through `view`: lazy, as an iterator and parallel.
macro_rules! check_lazy {
    ($case:ident, |$q:ident| $query:expr, $view:expr, $expected:expr) => {{
        let expected: &[_] = &$expected;
        let $q = $case.rows.lazy_query();
        let found: Vec<_> = $query.all().into_iter().map($view).collect();
        super::modes::assert_same($case, "lazy", &found, expected);
        let $q = $case.rows.lazy_query();
        let found: Vec<_> = $query.into_iter().map($view).collect();
        super::modes::assert_same($case, "iterated", &found, expected);
        #[cfg(feature = "rayon")]
        for found in super::modes::on_threads($case, &|| {
            let $q = $case.rows.par_query();
            $query.all()
        }) {
            let found: Vec<_> = found.into_iter().map($view).collect();
            super::modes::assert_same($case, "parallel", &found, expected);
        }
    }};
}

/// Checks which rows a query keeps, and their order, in every mode.
macro_rules! check_rows {
    ($case:ident, |$q:ident| $query:expr, $expected:expr) => {{
        let expected = super::naive::ids($expected);
        let $q = $case.rows.query();
        super::modes::assert_same($case, "eager", &super::naive::ids(&$query), &expected);
        check_lazy!($case, |$q| $query, |row| row.id, expected);
    }};
}
