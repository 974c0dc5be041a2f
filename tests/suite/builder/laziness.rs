//! Laziness, shown by counting the rows that a query pulls.

use std::cell::Cell;

use keyquery::prelude::*;

/// The numbers below 2,000: enough for a filter to read ahead if it were allowed to.
struct Counted {
    numbers: Vec<u32>,
    pulls: Cell<usize>,
}

impl Counted {
    fn new() -> Self {
        Self { numbers: (0..2000).collect(), pulls: Cell::new(0) }
    }
}

impl Queryable for Counted {
    type Row = u32;
    type Iter<'a> = Box<dyn Iterator<Item = &'a u32> + 'a>;

    fn query_iter(&self) -> Self::Iter<'_> {
        Box::new(self.numbers.iter().inspect(|_| self.pulls.set(self.pulls.get() + 1)))
    }
}

/// Asserts a query's answer, and the number of rows that it pulled.
macro_rules! assert_pulls {
    (|$q:ident| $answer:expr, $expected:expr, $pulls:expr) => {{
        let rows = Counted::new();
        let $q = rows.lazy_query();
        assert_eq!($answer, $expected);
        assert_eq!(rows.pulls.get(), $pulls, "rows pulled");
    }};
}

#[test]
fn building_a_query_reads_no_row() {
    let (rows, others) = (Counted::new(), Counted::new());
    let query = rows
        .lazy_query()
        .filter(itself().gt(5))
        .distinct(itself())
        .except(&others, itself())
        .order_by(itself())
        .left_join(&others, itself(), itself())
        .group_by(left(itself::<&u32>()))
        .agg(count())
        .limit(3);
    assert!(query.explain().contains("sort by itself"));
    let _iterator = query.into_iter();
    assert_eq!((rows.pulls.get(), others.pulls.get()), (0, 0));
}

#[test]
fn terminals_stop_at_their_answer() {
    assert_pulls!(|q| q.filter(itself().gt(4)).first(), Some(&5), 6);
    assert_pulls!(|q| q.filter(itself().gt(4)).exists(), true, 6);
    assert_pulls!(|q| q.find(|&n| n == 9), Some(&9), 10);
    assert_pulls!(|q| q.nth(3), Some(&3), 4);
    assert_pulls!(|q| q.all_match(|&n| n < 2), false, 3);
    assert_pulls!(|q| q.exactly_one().ok(), None, 2);
}

#[test]
fn limits_read_no_row_beyond_their_last() {
    assert_pulls!(|q| q.limit(0).count(), 0, 0);
    assert_pulls!(|q| q.order_by(itself()).limit(0).count(), 0, 0);
    assert_pulls!(|q| q.filter(itself().gt(4)).skip(1).limit(2).all(), [&6, &7], 8);
    assert_pulls!(|q| q.distinct(computed(|n: &u32| n / 10)).limit(2).count(), 2, 11);
    assert_pulls!(|q| q.flat_map(|&n| [n, n]).limit(3).all(), [0, 0, 1], 2);
    assert_pulls!(|q| q.take_while(|&n| n < 3).count(), 3, 4);
}

#[test]
fn a_join_reads_its_left_side_no_further_than_needed() {
    assert_pulls!(|q| q.join(&[8_u32, 3], itself(), itself()).first(), Some((&3, &3)), 4);
    assert_pulls!(|q| q.full_join(&[8_u32], itself(), itself()).limit(2).count(), 2, 2);
    assert_pulls!(|q| [1, 2].lazy_query().chain(q).limit(2).count(), 2, 0);
}

#[test]
fn an_iterator_pulls_a_row_at_a_time() {
    let rows = Counted::new();
    let mut odd = rows.lazy_query().where_row(|n| n % 2 == 1).cloned().into_iter();
    assert_eq!((odd.next(), rows.pulls.get()), (Some(1), 2));
    assert_eq!((odd.next(), rows.pulls.get()), (Some(3), 4));
}

#[test]
fn several_aggregates_take_one_pass() {
    assert_pulls!(|q| q.agg((count(), max(itself()))), (2000, Some(1999)), 2000);
}

#[test]
fn an_endless_source_can_be_limited() {
    let squares = LazyQuery::from_iter(0_u64..).map(|n| n * n).filter(itself().gt(10)).limit(2);
    assert_eq!(squares.all(), [16, 25]);
}

#[test]
fn a_lazy_join_query_maps_only_the_pairs_asked_for() {
    let (numbers, mut mapped) = ([1, 2, 3], 0);
    let join = LazyJoinQuery::new(&numbers, &numbers);
    let first = join.inner_join_lazy(itself(), itself(), |_, _| mapped += 1).next();
    assert_eq!((first, mapped), (Some(()), 1));
}
