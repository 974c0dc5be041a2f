//! What a pipeline folds its rows into.

/// The state that a run of rows leaves, into which the state of the next run can be merged.
pub trait State: Sized {
    /// Whether the result can depend, by rounding, on where the rows were split.
    const ROUNDS: bool = false;

    fn merge(&mut self, later: Self);

    /// The number of entries that `merge` would have to look up.
    fn weight(&self) -> usize {
        0
    }

    /// Whether it may want fewer than all rows.
    #[inline]
    fn stops(&self) -> bool {
        false
    }

    /// Whether it is a few numbers, as a count or a sum is.
    #[inline]
    fn tallies(&self) -> bool {
        const { super::is_tally::<Self>() }
    }

    /// Whether it wants no further row.
    #[inline]
    fn is_full(&self) -> bool {
        false
    }
}

impl State for () {
    fn merge(&mut self, (): ()) {}
}

impl<A: State, B: State> State for (A, B) {
    const ROUNDS: bool = A::ROUNDS || B::ROUNDS;

    #[inline]
    fn merge(&mut self, later: Self) {
        self.0.merge(later.0);
        self.1.merge(later.1);
    }
}
