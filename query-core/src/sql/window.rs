//! Window functions over the rows of a stage.

use super::{Agg, Cut, GroupKey, SortKey, Sorted, Val, add, finish, part, plain};
use crate::aggregate::Accumulator;
use crate::operator::{Frame, GroupTable, Window};

/// Arranges `rows` by partition and, within each, by `order`.
pub fn window<'r, R, P: GroupKey, O: SortKey>(
    rows: &'r [R],
    partition: impl Fn(&'r R) -> P,
    order: impl Fn(&'r R) -> O,
) -> Window {
    let mut partitions = GroupTable::<P, ()>::default();
    let mut sorted = Sorted::new(Cut::ALL, Some(rows.len()));
    for (at, row) in rows.iter().enumerate() {
        let key = partition(row);
        let found = partitions.find(P::EXACT, |seed| key.code(seed), |seen| seen.same(&key));
        let number = found.unwrap_or_else(|code| partitions.insert(code, P::EXACT, key, ())) as u32;
        sorted.push((part::<_, _, _, false, false>(plain(number)), order(row)), || (number, at));
    }
    Window::new(&sorted.finish(), |a, b| order(&rows[a]).compare(&order(&rows[b])).is_eq())
}

/// `LAG` and `LEAD`: the value of the row `offset` places on, if the partition has one.
pub fn shifted<'r, R, V>(
    window: &Window,
    rows: &'r [R],
    (offset, backwards): (isize, bool),
    value: impl Fn(&'r R) -> V,
) -> Vec<Option<V>> {
    let offset = if backwards { offset.saturating_neg() } else { offset };
    window.shifted(offset).into_iter().map(|at| Some(value(&rows[at?]))).collect()
}

/// An aggregate over each row's frame. `value` is `None` for a row that a `FILTER` drops.
pub fn framed<'r, R, S, K, N, A: Accumulator<S, Output: Clone>>(
    (window, frame): (&Window, Frame),
    rows: &'r [R],
    (start, column): (Agg<S, K, A>, &'static str),
    value: impl Fn(&'r R) -> Option<Val<S, K, N>>,
) -> Vec<A::Output> {
    let include =
        |state: &mut _, at| value(&rows[at]).into_iter().for_each(|value| add(state, value));
    window.aggregate(frame, &start, include, |state| finish(state, column))
}
