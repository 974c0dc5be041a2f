//! The helper macros. A macro can be exported only at a crate's root, so each has a hidden name
//! there and its real name here.

#[doc(inline)]
pub use crate::{
    __compat_avg_where as avg_where, __compat_collect_lazy as collect_lazy,
    __compat_count_where as count_where, __compat_exists_where as exists_where,
    __compat_filter as filter, __compat_filter_collect as filter_collect,
    __compat_find_first as find_first, __compat_lazy_query as lazy_query,
    __compat_paginate as paginate, __compat_select_all as select_all,
    __compat_select_where as select_where, __compat_sum_where as sum_where,
};

/// `lazy_query!(&rows)` starts a lazy query.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_lazy_query {
    ($rows:expr $(,)?) => {
        $crate::LazyQuery::new($rows)
    };
}

/// `filter!(path, test)` makes a closure that tests the value at `path` of a row.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_filter {
    ($path:expr, $test:expr $(,)?) => {
        |row| $crate::Predicate::holds(&$crate::Conditions::satisfies($path, $test), row)
    };
}

/// `collect_lazy!(&rows)` gives references to all the rows.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_collect_lazy {
    ($rows:expr $(,)?) => {
        $crate::LazyQuery::new($rows).all()
    };
}

/// `filter_collect!(&rows, path, test)` gives the rows that pass.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_filter_collect {
    ($rows:expr, $path:expr, $test:expr $(,)?) => {
        $crate::LazyQuery::new($rows).where_($path, $test).all()
    };
}

/// `count_where!(&rows, path, test)` counts the rows that pass.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_count_where {
    ($rows:expr, $path:expr, $test:expr $(,)?) => {
        $crate::LazyQuery::new($rows).where_($path, $test).count()
    };
}

/// `find_first!(&rows, path, test)` gives the first row that passes.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_find_first {
    ($rows:expr, $path:expr, $test:expr $(,)?) => {
        $crate::LazyQuery::new($rows).where_($path, $test).first()
    };
}

/// `exists_where!(&rows, path, test)` says whether any row passes.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_exists_where {
    ($rows:expr, $path:expr, $test:expr $(,)?) => {
        $crate::LazyQuery::new($rows).where_($path, $test).exists()
    };
}

/// `paginate!(&rows, page: 0, size: 10)` gives one page, counted from zero.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_paginate {
    ($rows:expr, page: $page:expr, size: $size:expr $(,)?) => {{
        let (page, size): (usize, usize) = ($page, $size);
        $crate::LazyQuery::new($rows).skip(page.saturating_mul(size)).limit(size).all()
    }};
}

/// `sum_where!(&rows, column, path, test)` totals `column` over the rows that pass, or without
/// the last two arguments over all. It widens and panics as [`sum`](crate::LazyQuery::sum) does.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_sum_where {
    ($rows:expr, $column:expr, $path:expr, $test:expr $(,)?) => {
        $crate::LazyQuery::new($rows).where_($path, $test).sum($column)
    };
    ($rows:expr, $column:expr $(,)?) => {
        $crate::LazyQuery::new($rows).sum($column)
    };
}

/// `avg_where!(&rows, column, path, test)` averages `column` over the rows that pass, or without
/// the last two arguments over all.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_avg_where {
    ($rows:expr, $column:expr, $path:expr, $test:expr $(,)?) => {
        $crate::LazyQuery::new($rows).where_($path, $test).avg($column)
    };
    ($rows:expr, $column:expr $(,)?) => {
        $crate::LazyQuery::new($rows).avg($column)
    };
}

/// `select_all!(&rows, column)` collects clones of `column`.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_select_all {
    ($rows:expr, $column:expr $(,)?) => {
        $crate::LazyQuery::new($rows).select($column).into_iter().collect()
    };
}

/// `select_where!(&rows, column, path, test)` collects clones of `column` from the rows that pass.
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_select_where {
    ($rows:expr, $column:expr, $path:expr, $test:expr $(,)?) => {
        $crate::LazyQuery::new($rows).where_($path, $test).select($column).into_iter().collect()
    };
}
