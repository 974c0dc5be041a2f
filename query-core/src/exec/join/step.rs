//! One input joined to the tuples so far.

use super::context::Context;
use super::graph::{JoinCondition, JoinGraph, JoinKind};
use super::index::Index;
use super::key::{HashKey, SidedComparison};
use crate::exec::Block;

/// One way to find candidates among an input's rows. Each own operand reads that input.
#[derive(Default)]
pub struct Access {
    pub key: HashKey,
    /// Inequalities.
    pub bounds: Vec<SidedComparison>,
}

impl Access {
    /// Whether every row is a candidate.
    pub fn is_loop(&self) -> bool {
        self.key.is_empty() && self.bounds.is_empty()
    }

    pub fn extend(&mut self, more: &Self) {
        self.key.parts.extend(&more.key.parts);
        self.bounds.extend(&more.bounds);
    }

    /// Whether this equality is part of the key.
    pub fn is_keyed_by(&self, condition: &JoinCondition) -> bool {
        self.key.parts.iter().any(|(part, _)| part.comparison.kernel == condition.kernel)
    }
}

pub struct JoinStep {
    pub input: usize,
    pub kind: JoinKind,
    /// The candidates are those that any of these finds.
    pub accesses: Vec<Access>,
    /// One for each access. A volatile input has none until the join runs.
    pub indexes: Vec<Index>,
    /// The conditions in an outer join's `ON` that do not read the input. A tuple that they rule
    /// out has no match, and its key is not computed.
    pub guards: Vec<&'static JoinCondition>,
    /// What a candidate has to meet.
    pub conditions: Vec<&'static JoinCondition>,
    /// The conditions on the result of an outer join.
    pub after: Vec<&'static JoinCondition>,
    /// Estimates: the input's rows that pass its filters, and how many share a key.
    pub rows: f64,
    pub multiplicity: f64,
}

impl JoinStep {
    /// `ready` has the conditions that can be tested once the input is joined.
    pub fn new(
        graph: &JoinGraph,
        input: usize,
        accesses: Vec<Access>,
        ready: impl Iterator<Item = &'static JoinCondition>,
        multiplicity: f64,
    ) -> Self {
        let [mut guards, mut conditions, mut after] = [const { Vec::new() }; 3];
        let only = if let [only] = &accesses[..] { Some(only) } else { None };
        let is_key =
            |condition: &JoinCondition| only.is_some_and(|only| only.is_keyed_by(condition));
        let (mut keys, mut is_proven) = (0, only.is_some_and(|only| only.key.is_exact()));
        let is_proving = |condition: &JoinCondition| {
            let mut parts = condition.branches.iter().copied().flatten();
            !condition.can_fail
                || !parts.any(|part| {
                    let mut key = only.iter().flat_map(|only| &only.key.parts);
                    key.any(|(own, _)| own.comparison.kernel == part.kernel)
                })
        };
        is_proven &= graph.conditions.iter().all(is_proving);
        for condition in ready {
            if condition.on != graph.owner(input) {
                after.push(condition);
            } else if !condition.inputs.contains(&input) {
                guards.push(condition);
            } else if !is_key(condition) {
                conditions.push(condition);
            } else if !is_proven {
                // No other condition may see a pair whose codes merely collide.
                conditions.insert(keys, condition);
                keys += 1;
            }
        }
        let (kind, indexes) = (graph.inputs[input].kind, Vec::new());
        Self { input, kind, accesses, indexes, guards, conditions, after, rows: 0.0, multiplicity }
    }

    /// The key, if there is one way to the rows and it has one.
    pub fn key(&self) -> Option<&HashKey> {
        match &self.accesses[..] {
            [access] if !access.key.is_empty() => Some(&access.key),
            _ => None,
        }
    }

    /// Asks for the rows that it has just found, if they will be read.
    pub fn fetch(&self, cx: &Context<'_>, block: &Block) {
        let extent = cx.facts.extents[self.input];
        let is_read = cx.facts.graph.inputs[self.input].is_read || !self.conditions.is_empty();
        if is_read && extent.memory.is_far(extent.len) {
            extent.memory.fetch(block.column(self.input));
        }
    }

    /// How `EXPLAIN ANALYZE` names it.
    pub fn describe(&self, graph: &JoinGraph, indexes: &[Index]) -> String {
        let kind = match self.kind {
            JoinKind::Inner => "",
            JoinKind::Left => "left ",
            JoinKind::Full => "full ",
        };
        let method = |(access, index): (&Access, &Index)| match (
            access.key.is_empty(),
            index.ranges.is_some(),
        ) {
            (true, false) => "loop".to_owned(),
            (true, true) => "sorted rows".to_owned(),
            (false, false) => index.table.method().to_owned(),
            (false, true) => format!("{} and sorted rows", index.table.method()),
        };
        let methods: Vec<_> = self.accesses.iter().zip(indexes).map(method).collect();
        format!("{kind}join {} by {}", graph.inputs[self.input].name, methods.join(" or "))
    }
}
