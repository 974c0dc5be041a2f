//! Finds the right rows of a join through an index, while that is quicker than reading them all.
//!
//! The number of left rows is seldom known. So each one's matches are sought, until that has taken
//! half as long as a hash table of the right side would. Then the table is built after all.

use std::task::Waker;

use super::join::{CACHED_ROWS, Shape};
use super::{JoinBuild, SetBuild};
use crate::path::{JoinKey, Key, Meets};
use crate::query::{Fold, Given, Held, Keep, Source, fill};

/// Looking a key up in an index costs about as much as hashing this many rows.
const SEEK_COST: usize = 64;

/// The build of a join of `Left` rows with the source `R`.
pub trait IndexJoin<Left, R: Source>: Fold<R::Row, R::Item, R::Hold> {
    /// How many rows could be hashed in the time that seeking may take, if it is worth a start.
    fn seek_budget(&self, _left_rows: Option<usize>, _right: &R) -> Option<usize> {
        None
    }

    /// Makes `built` hold the matches of `left`, and gives what remains of `budget`. Or it gives
    /// `None`, and `built` holds all of `right`.
    fn load(
        _built: &mut Self::Output,
        _left: &Left,
        _right: &mut R,
        _budget: usize,
    ) -> Option<usize> {
        None
    }
}

impl<Left, R: Source, K: Key<R::Row>, const PRESENT: bool> IndexJoin<Left, R>
    for SetBuild<K, PRESENT>
{
}

impl<Left, R, LK, RK, Sh: Shape> IndexJoin<Left, R> for JoinBuild<LK, RK, Sh>
where
    R: Source<Hold: Keep<R::Item>>,
    LK: Meets<Left, RK, R::Row>,
    RK: JoinKey<R::Row>,
{
    fn seek_budget(&self, left_rows: Option<usize>, right: &R) -> Option<usize> {
        let budget = self.right_key.find_path(&|path| right.indexed_rows(path))? / 2;
        (!Sh::KEEPS_RIGHT && left_rows.unwrap_or(1) <= budget / SEEK_COST).then_some(budget)
    }

    fn load(built: &mut Self::Output, left: &Left, right: &mut R, budget: usize) -> Option<usize> {
        let (keys, mut rows, mut budget) = (&built.keys, Vec::new(), Some(budget));
        keys.left_key.search_keys(left, &keys.right_key, None, &mut |key| {
            budget = budget.and_then(|budget| {
                let found = right.seek(key?)?;
                let cost = SEEK_COST + found.len();
                rows.extend(found);
                budget.checked_sub(cost)
            });
        });
        // With more rows, the left ones would be made to wait for a block.
        let budget = budget.filter(|_| rows.len() <= CACHED_ROWS);
        let mut state = Fold::<R::Row, R::Item, Given>::start(keys, None);
        if budget.is_some() {
            rows.sort_by_key(|&(place, _)| place);
            rows.dedup_by_key(|&mut (place, _)| place);
            for (_, item) in rows {
                let _ = Fold::<R::Row, _, _>::push(keys, &mut state, Held::given(item));
            }
        } else {
            let _ = fill(right, keys, &mut state, Waker::noop());
        }
        built.replace_rows(state);
        budget
    }
}
