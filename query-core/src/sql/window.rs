//! Window functions over the rows of a stage.

use std::num::NonZero;

use super::{Cut, GroupKey, OrderKey, RowCount, Sorted, Val, part, plain};
use crate::exec::{Failure, GroupTable, Halt, Outcome, Window};
use crate::value::Nullable;

/// The value of an expression for each of `rows`.
pub fn column<'r, R, V>(rows: &'r [R], value: impl Fn(&'r R) -> Outcome<V>) -> Outcome<Vec<V>> {
    rows.iter().map(value).collect()
}

/// [`column`], with a null for each value that fails, and beside it the outcome for each row.
pub fn column_with_failures<'r, R, S, K, N>(
    rows: &'r [R],
    value: impl Fn(&'r R) -> Outcome<Val<S, K, N>>,
) -> (Vec<Val<S, K, N>>, Vec<Outcome>) {
    let split = |row| match value(row) {
        Ok(value) => (value, Ok(())),
        Err(halt) => (Val::new(None), Err(halt)),
    };
    rows.iter().map(split).unzip()
}

/// For each row, the outcome of the one row that it reads, if any.
pub fn failures_at(read: &[Option<usize>], outcomes: &[Outcome]) -> Vec<Outcome> {
    read.iter().map(|row| row.map_or(Ok(()), |row| outcomes[row])).collect()
}

/// Arranges rows by partition and, within each, by order, given both keys of each.
pub fn window<P: GroupKey, O: OrderKey>(keys: Vec<(P, O)>) -> Window {
    let (partitions, order): (Vec<_>, Vec<_>) = keys.into_iter().unzip();
    let (mut seen, mut sorted) =
        (GroupTable::<P, ()>::default(), Sorted::new(Cut::ALL, Some(order.len())));
    for (at, key) in partitions.into_iter().enumerate() {
        let found = seen.find(P::EXACT, |seed| key.code(seed), |seen| seen.same(&key));
        let number = found.unwrap_or_else(|code| seen.insert(code, P::EXACT, (key, ()))) as u32;
        sorted.push((part::<_, _, _, false, false>(plain(number)), &order[at]), || (number, at));
    }
    Window::new(&sorted.finish::<false>(), |a, b| order[a].compare(&order[b]).is_eq())
}

/// The row that `LAG` or `LEAD` reads for each row, if the partition has one.
pub fn neighbours(window: &Window, offset: isize, backwards: bool) -> Vec<Option<usize>> {
    window.shifted(if backwards { offset.saturating_neg() } else { offset })
}

/// For each row, the value of the one row that it reads, if any.
pub fn values_at<V: Clone>(read: &[Option<usize>], values: &[V]) -> Vec<Option<V>> {
    read.iter().map(|row| Some(values[(*row)?].clone())).collect()
}

/// `FIRST_VALUE` and `LAST_VALUE`, which are null for an empty frame.
pub fn or_null<S, K, N>(value: Option<Val<S, K, N>>) -> Val<S, K, Nullable> {
    Val::new(value.and_then(|value| value.0))
}

/// `NTILE`. `text` is the call, for the message of a failure.
pub fn ntile<S, K: RowCount<S>, N>(
    window: &Window,
    buckets: Val<S, K, N>,
    text: &'static str,
) -> Outcome<Vec<usize>> {
    let buckets = buckets.0.and_then(K::rows).and_then(NonZero::new);
    Ok(window.ntile(buckets.ok_or(Halt::Failed(Failure::NoBuckets, text))?))
}
