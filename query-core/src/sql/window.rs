//! Window functions over the rows of a stage.

use super::{Agg, Cut, GroupKey, OrderKey, Sorted, Val, add, finish, part, plain};
use crate::aggregate::Accumulator;
use crate::exec::{Frame, GroupTable, Outcome, Window};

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

/// An aggregate over each row's frame.
pub fn framed<S, K, N, A: Accumulator<S, Output: Clone>>(
    (window, frame): (&Window, Frame),
    (start, column): (Agg<S, K, A>, &'static str),
    values: Vec<Val<S, K, N>>,
) -> Vec<Outcome<A::Output>> {
    let include = |state: &mut _, at: usize| add(state, &values[at]);
    window.aggregate(frame, &start, include, |state| finish(state, column))
}
