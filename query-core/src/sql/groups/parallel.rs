//! `GROUP BY` over one table, on several threads.

use super::{Gather, GroupKey, Groups, Partial, begin};
use crate::operator::select;
use crate::path::Flow;
use crate::predicate::Predicate;
use crate::query::RowSet;
use crate::source::parallel::{Grouper, Partition, group_in_shards};

struct Starts<F>(F);

impl<K: GroupKey, V, S: Gather<V>, F: Fn() -> S + Sync> Grouper<K, V, S> for Starts<F> {
    const EXACT: bool = K::EXACT;

    #[inline(always)]
    fn same(a: &K, b: &K) -> bool {
        a.same(b)
    }
    #[inline(always)]
    fn start(&self, values: V) -> S {
        begin(&self.0, values)
    }
    #[inline(always)]
    fn add(state: &mut S, values: V) {
        state.gather(values);
    }
}

/// The finished groups of the rows for which `keep` holds. `step` adds at most one row.
///
/// If most of the first rows have a group of their own, the groups are split among the threads, and
/// otherwise the rows are.
pub fn group_parallel<'a, T: Sync, K, V: Send, S, F: Fn() -> S + Send + Sync>(
    rows: &RowSet<'a, T>,
    keep: &(impl Predicate<T> + Sync),
    start: impl Fn() -> Groups<K, V, S, F> + Sync,
    step: impl Fn(&mut Groups<K, V, S, F>, &'a T) -> Flow + Sync,
) -> Vec<(K, S)>
where
    K: GroupKey + Send,
    S: Gather<V> + Partial + Send,
{
    let fold = |groups: &mut Groups<K, V, S, F>, part| {
        select(
            rows.range(part),
            keep,
            true,
            #[inline(always)]
            |row| step(groups, row),
        )
    };
    let partition = Partition { len: rows.len(), rounds: S::ROUNDS, stops: false, weighs: true };
    let (mut sample, sampled) = (start(), partition.sampled());
    let _ = fold(&mut sample, 0..sampled);
    if sampled == rows.len() || sample.weight() < sampled / 4 * 3 || !sample.table.is_unordered() {
        return partition.resume(sample, |_| start(), fold, Groups::merge, Groups::weight).finish();
    }
    sample.catch_up();
    group_in_shards(sample.table, sampled..rows.len(), &Starts(sample.start), |part| {
        let waiting = Vec::with_capacity(part.len());
        let mut listed = Groups { waiting, only_lists: true, ..start() };
        let _ = fold(&mut listed, part);
        listed.waiting
    })
}
