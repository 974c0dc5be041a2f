//! Turns a join of many inputs into joins of two, and finds each condition its place.
//!
//! A condition is tested as soon as its tables are bound, in the order written. If it fails there,
//! the tuple is kept, and it is tested again once all that may guard it has been.

use super::{Emits, OnFailure, Operator, Planner, StageId, Test, has_subquery};
use crate::ast::{Comparison, Expr, JoinKind, Kind, Tables};
use crate::error::Result;
use crate::plan::Join;

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    /// It has to be tested after the join.
    Late,
    Done,
}

/// The conditions that all tuples of a join must meet.
struct Conditions(Vec<(Test, Progress)>);

impl Conditions {
    fn new(tests: impl Iterator<Item = Test>) -> Self {
        let mut all: Vec<(Test, Progress)> = Vec::new();
        for test in tests {
            let guards = |(earlier, progress): &(Test, Progress)| {
                *progress == Progress::Late && earlier.tables().is_subset(&test.tables())
            };
            let is_late =
                has_subquery(&test) || (test.calls_rust_on_rows() && all.iter().any(guards));
            all.push((test, if is_late { Progress::Late } else { Progress::Waiting }));
        }
        Self(all)
    }

    /// Those that can be tested once `tables` are bound.
    fn take(&mut self, tables: &Tables) -> Vec<Test> {
        let (mut taken, mut may_stop) = (Vec::new(), false);
        for (test, progress) in &mut self.0 {
            if *progress == Progress::Waiting && test.tables().is_subset(tables) {
                may_stop |= test.can_fail();
                *progress = if may_stop { Progress::Late } else { Progress::Done };
                taken.push(test.clone());
            }
        }
        taken
    }

    fn connect(&self, left: &Tables, right: &Tables) -> bool {
        let mut waiting = self.0.iter().filter(|(_, progress)| *progress == Progress::Waiting);
        waiting.any(|(test, _)| key_of(test, left, right).is_some())
    }

    fn rest(self) -> Vec<Test> {
        let rest = self.0.into_iter().filter(|(_, progress)| *progress != Progress::Done);
        rest.map(|(test, _)| test).collect()
    }
}

/// The left and the right operand, if `test` is an equality between the two sides.
fn key_of(test: &Expr, left: &Tables, right: &Tables) -> Option<[Expr; 2]> {
    let (Kind::Compare(Comparison::Equal), [a, b]) = (&test.kind, &test.args[..]) else {
        return None;
    };
    let reads =
        |operand: &Expr, side| !operand.tables().is_empty() && operand.tables().is_subset(side);
    let [a, b] = [[a, b], [b, a]].into_iter().find(|[a, b]| reads(a, left) && reads(b, right))?;
    Some([a.clone(), b.clone()])
}

/// The conditions of a left join or a subquery, by what they read.
#[derive(Default)]
pub(super) struct Split {
    pub left: Vec<Test>,
    pub right: Vec<Test>,
    /// Those that read both sides, and those of the others whose test may have failed.
    pub pair: Vec<Test>,
}

impl Planner<'_> {
    /// The tuples of `join`, and those of its conditions and of `later` that they have yet to meet.
    pub(super) fn join(&mut self, join: &Join, later: Vec<Test>) -> Result<(StageId, Vec<Test>)> {
        let written = |on: Option<usize>| {
            let own = join.conditions.iter().filter(move |condition| condition.on == on);
            own.map(|condition| Test::new(condition.expr.clone()))
        };
        let mut conditions = Conditions::new(written(None).chain(later));
        let first = self.rows(&join.inputs[0].plan)?;
        let mut stage = self.early_filter(first, &mut conditions);
        let mut remaining: Vec<_> = (1..join.inputs.len()).collect();
        while !remaining.is_empty() {
            let is_ready = |&input: &usize| match join.inputs[input].kind {
                JoinKind::Inner => conditions
                    .connect(&self.stages[stage].tables, &join.inputs[input].plan.tables()),
                _ => input == remaining[0],
            };
            let next = remaining.remove(remaining.iter().position(is_ready).unwrap_or(0));
            let right = self.rows(&join.inputs[next].plan)?;
            if join.owner(next).is_some() {
                let mut inputs = [stage, right];
                let tests = self.marked_on_sides(&mut inputs, written(Some(next)))?;
                let Split { left, right, pair } = self.split(inputs, tests);
                inputs[1] = self.filter(inputs[1], right, OnFailure::Keep);
                let joined = self.pair_up(inputs, Emits::PairsOrUnmatched, left, pair);
                stage = self.early_filter(joined, &mut conditions);
            } else {
                let right = self.early_filter(right, &mut conditions);
                let tests =
                    conditions.take(&(&self.stages[stage].tables | &self.stages[right].tables));
                stage = self.pair_up([stage, right], Emits::Pairs, Vec::new(), tests);
            }
        }
        Ok((stage, conditions.rest()))
    }

    fn early_filter(&mut self, stage: StageId, conditions: &mut Conditions) -> StageId {
        let tests = conditions.take(&self.stages[stage].tables);
        self.filter(stage, tests, OnFailure::Keep)
    }

    pub(super) fn split(&self, [left, right]: [StageId; 2], tests: Vec<Test>) -> Split {
        let mut split = Split::default();
        for test in tests {
            let side = match [left, right].map(|side| self.binds(side, &test)) {
                [_, true] => Some(&mut split.right),
                [true, _] => Some(&mut split.left),
                _ => None,
            };
            let is_settled = side.is_some_and(|side| {
                side.push(test.clone());
                !side.iter().any(|test| test.can_fail())
            });
            if !is_settled {
                split.pair.push(test);
            }
        }
        split
    }

    pub(super) fn key(&self, [left, right]: [StageId; 2], test: &Expr) -> Option<[Expr; 2]> {
        key_of(test, &self.stages[left].tables, &self.stages[right].tables)
    }

    pub(super) fn pair_up(
        &mut self,
        inputs: [StageId; 2],
        emits: Emits,
        gate: Vec<Test>,
        tests: Vec<Test>,
    ) -> StageId {
        let keys = tests.iter().filter_map(|test| self.key(inputs, test)).collect();
        self.push(Operator::Join { inputs, emits, gate, keys, tests })
    }
}
