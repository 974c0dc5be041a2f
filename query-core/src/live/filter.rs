//! Passes on the changes that meet some conditions.

use super::operator::{Delta, LiveOperator, Upstream};
use crate::exec::Outcome;

/// What becomes of a tuple for which a condition fails, as by a division by zero.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFailure {
    /// The refresh fails.
    Report,
    /// It is kept, to be tested again once it has passed what guards the condition.
    Keep,
    /// It is dropped, because a twin of this filter keeps it.
    Drop,
    /// It is kept, and no other tuple is.
    Isolate,
}

impl OnFailure {
    /// Whether a tuple is kept, given whether the conditions hold.
    #[inline]
    pub(super) fn keeps(self, holds: Outcome<bool>) -> Outcome<bool> {
        match self {
            Self::Report => holds,
            Self::Keep => Ok(holds.unwrap_or(true)),
            Self::Drop => Ok(holds.unwrap_or(false)),
            Self::Isolate => Ok(holds.is_err()),
        }
    }
}

pub struct LiveFilter {
    pub input: usize,
    pub tests: &'static [usize],
    pub on_failure: OnFailure,
}

impl LiveOperator for LiveFilter {
    fn step(&mut self, upstream: &mut Upstream<'_>, delta: &mut Delta) -> Outcome {
        let (removed, added) = (upstream.removed(self.input), upstream.added(self.input));
        for (tuples, kept) in [(removed, &mut delta.removed), (added, &mut delta.added)] {
            for tuple in tuples {
                if self.on_failure.keeps(upstream.all_hold(self.tests, tuple))? {
                    kept.extend_from_slice(tuple);
                }
            }
        }
        Ok(())
    }

    fn reset(&mut self) {}
}
