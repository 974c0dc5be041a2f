//! What the operators of a live query have in common.

use std::any::Any;
use std::marker::PhantomData;
use std::slice::ChunksExact;

use crate::exec::Outcome;
use crate::value::Seed;

/// Names one version of a row, within its scan or aggregate.
pub type RowId = u32;

/// The id of the absent side of a left join.
pub const MISSING: RowId = RowId::MAX;

/// How a refresh changes an operator's tuples, which lie end to end.
///
/// Each removed tuple was there before the refresh and each added one is there after it, so no
/// expression meets a combination of rows that never was.
#[derive(Default)]
pub struct Delta {
    pub removed: Vec<RowId>,
    pub added: Vec<RowId>,
}

impl Delta {
    pub fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.added.is_empty()
    }
}

/// Appends a tuple of `width` ids, of which only the one in `column` is set.
#[inline]
pub fn push_row(tuples: &mut Vec<RowId>, width: usize, column: usize, id: RowId) {
    tuples.extend((0..width).map(|at| if at == column { id } else { MISSING }));
}

pub trait LiveOperator: Any + Send {
    /// Takes the writes that wait in its inbox, if it has one.
    fn receive(&mut self, _inboxes: &mut [Box<dyn Any + Send>]) {}
    /// Follows the changes of its inputs, and gives its own.
    fn step(&mut self, upstream: &mut Upstream<'_>, delta: &mut Delta) -> Outcome;
    /// Frees the rows that the refresh has removed.
    fn settle(&mut self) {}
    /// Forgets a refresh that failed. Its inputs then add all their tuples again.
    fn reset(&mut self);
}

pub struct Stage {
    pub operator: Box<dyn LiveOperator>,
    pub delta: Delta,
    /// The places in a tuple that it fills.
    pub columns: Vec<usize>,
}

/// The query's expressions, by number. A test gives `Some` if it holds, and a join key its code.
/// Any other kernel hands its values to the operator that it is given.
pub type LiveKernels = dyn FnMut(usize, TupleRef<'_>, &mut dyn Any) -> Outcome<Option<u64>> + Send;

/// The stages before an operator, and the kernels that read them.
pub struct Upstream<'u> {
    pub stages: &'u [Stage],
    pub width: usize,
    pub seed: &'u Seed,
    pub kernels: &'u mut LiveKernels,
}

impl<'u> Upstream<'u> {
    #[inline]
    pub fn removed(&self, stage: usize) -> ChunksExact<'u, RowId> {
        self.stages[stage].delta.removed.chunks_exact(self.width)
    }

    #[inline]
    pub fn added(&self, stage: usize) -> ChunksExact<'u, RowId> {
        self.stages[stage].delta.added.chunks_exact(self.width)
    }

    #[inline]
    pub fn run(&mut self, kernel: usize, ids: &[RowId], to: &mut dyn Any) -> Outcome<Option<u64>> {
        (self.kernels)(kernel, TupleRef { ids, stages: self.stages, seed: self.seed }, to)
    }

    /// Runs the kernels `tests` from left to right, until one does not hold.
    pub fn all_hold(&mut self, tests: &[usize], ids: &[RowId]) -> Outcome<bool> {
        for &test in tests {
            if self.run(test, ids, &mut ())?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A tuple, as a kernel sees it.
#[derive(Clone, Copy)]
pub struct TupleRef<'t> {
    ids: &'t [RowId],
    stages: &'t [Stage],
    pub(crate) seed: &'t Seed,
}

impl TupleRef<'_> {
    /// The code of a join key with two parts.
    #[inline]
    pub fn combine(self, first: Option<u64>, second: Option<u64>) -> Option<u64> {
        Some(self.seed.hash((first?, second?)))
    }
}

/// How kernels reach an operator of the type `O`, whose parameters they thereby decide.
pub struct Port<O> {
    stage: usize,
    column: usize,
    operator: PhantomData<fn() -> O>,
}

impl<O> Clone for Port<O> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<O> Copy for Port<O> {}

const KNOWN_TYPE: &str = "a port knows the type of its operator";

impl<O: Any> Port<O> {
    pub(super) fn new(stage: usize, column: usize) -> Self {
        Self { stage, column, operator: PhantomData }
    }

    /// The operator, and the id of its row in `tuple`.
    #[inline]
    pub(super) fn source(self, tuple: TupleRef<'_>) -> (&O, RowId) {
        let operator: &dyn Any = &*tuple.stages[self.stage].operator;
        (operator.downcast_ref().expect(KNOWN_TYPE), self.id(tuple))
    }

    #[inline]
    pub(super) fn id(self, tuple: TupleRef<'_>) -> RowId {
        tuple.ids[self.column]
    }

    #[inline]
    pub(super) fn target(self, operator: &mut dyn Any) -> &mut O {
        operator.downcast_mut().expect(KNOWN_TYPE)
    }
}
