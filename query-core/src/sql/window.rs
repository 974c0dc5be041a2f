//! Window functions over the rows of a stage.

use std::num::NonZero;

use super::{Cut, GroupKey, OrderKey, Sorted, part, plain};
use crate::exec::{Failure, GroupTable, Halt, Outcome, Window};

/// The value of an expression for each of `rows`.
pub fn column<'r, R, V>(rows: &'r [R], value: impl Fn(&'r R) -> Outcome<V>) -> Outcome<Vec<V>> {
    rows.iter().map(value).collect()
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

/// `LAG` and `LEAD`: the value of the row `offset` places on, if the partition has one.
pub fn shifted<V: Clone>(
    window: &Window,
    values: Vec<V>,
    offset: isize,
    backwards: bool,
) -> Vec<Option<V>> {
    let offset = if backwards { offset.saturating_neg() } else { offset };
    window.shifted(offset).into_iter().map(|at| Some(values[at?].clone())).collect()
}

/// `NTILE`. `text` is the call, for the message of a failure.
pub fn ntile(window: &Window, buckets: i128, text: &'static str) -> Outcome<Vec<usize>> {
    let buckets = NonZero::new(buckets.max(0).try_into().unwrap_or(usize::MAX));
    Ok(window.ntile(buckets.ok_or(Halt::Failed(Failure::NoBuckets, text))?))
}
