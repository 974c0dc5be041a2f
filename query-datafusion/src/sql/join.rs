//! Joins and filters.

use datafusion::error::Result;
use datafusion::logical_expr::{JoinType, LogicalPlan, LogicalPlanBuilder, Operator, lit};
use keyquery::__private::sql::portable::{Comparator, Function, Reference, Scalar, Slot};

use super::Planner;
use super::relation::{Leaf, Relation, grouped_by};
use crate::rules::{self, Aggregate, Aggregation, Call, Term, same_group};

/// None of the conditions can fail.
pub(super) fn join(
    left: LogicalPlan,
    right: LogicalPlan,
    kind: JoinType,
    on: &[Term],
) -> Result<LogicalPlan> {
    let (left, on) = (LogicalPlanBuilder::from(left), Term::connect_all(on, Term::and));
    match (kind, on) {
        (JoinType::Inner, None) => left.cross_join(right),
        (JoinType::Inner, Some(on)) => left.cross_join(right)?.filter(on.unchecked()),
        (_, on) => left.join_on(right, kind, [on.map_or(lit(true), |on| on.unchecked())]),
    }?
    .build()
}

/// The conditions under which two lists of leaves hold the same values.
pub(super) fn ties(left: &[Leaf], right: &[Leaf]) -> Result<Vec<Term>> {
    left.iter().zip(right).map(|(left, right)| same_group(&left.term, &right.term)).collect()
}

impl Relation {
    /// Rows that depend on the domain meet only rows for the same value of it.
    pub(super) fn join(mut self, mut right: Self, kind: JoinType, on: &[Term]) -> Result<Self> {
        let on = [ties(&self.outer, &right.outer)?, on.to_vec()].concat();
        let nullable = |leaf: &mut Leaf| leaf.term = leaf.term.clone().nullable();
        if kind != JoinType::Inner {
            right.own.iter_mut().for_each(nullable);
        }
        if kind == JoinType::Full {
            self.own.iter_mut().for_each(nullable);
            for (left, right) in self.outer.iter_mut().zip(&right.outer) {
                left.term = rules::coalesce(&[left.term.clone(), right.term.clone()], "")?;
            }
        }
        let outer = if self.is_dependent() { self.outer } else { right.outer };
        Ok(Self::new(
            join(self.plan, right.plan, kind, &on)?,
            [self.own, right.own].concat(),
            outer,
        ))
    }
}

pub(super) fn has_subquery(scalar: &Scalar) -> bool {
    match scalar {
        Scalar::Apply(_, args, _) => args.iter().any(has_subquery),
        scalar => matches!(scalar, Scalar::Subquery(..)),
    }
}

impl Planner<'_> {
    /// What `scalar` reads of the current row, from inside subqueries too.
    pub(super) fn references(self, scalar: &'static Scalar) -> Vec<&'static Reference> {
        let (args, own) = match scalar {
            Scalar::Read(reference) => return vec![reference],
            Scalar::Apply(_, args, _) => (*args, &[][..]),
            Scalar::Subquery(_, query, args, _) => (*args, self.inputs.queries[*query].outer),
            _ => return Vec::new(),
        };
        args.iter().flat_map(|arg| self.references(arg)).chain(own).collect()
    }

    pub(super) fn is_outer(self, slot: Slot) -> bool {
        self.domain.is_some_and(|domain| domain.leaves.iter().any(|leaf| leaf.slot == slot))
    }

    pub(super) fn reads_outer(self, scalar: &'static Scalar) -> bool {
        self.references(scalar).iter().any(|reference| self.is_outer(reference.0))
    }

    /// Repeats the rows for each value of the domain, unless they depend on it already.
    pub(super) fn depend(self, rows: &mut Relation) -> Result<()> {
        let Some(domain) = self.domain.filter(|_| !rows.is_dependent()) else { return Ok(()) };
        let domain = Relation::of_domain(domain)?;
        rows.outer = domain.outer;
        rows.change(|plan| join(plan, domain.plan, JoinType::Inner, &[]))
    }

    /// Conditions that cannot fail come first, where the optimizer is free to move them.
    pub(super) fn filter(
        self,
        mut rows: Relation,
        conditions: &[&'static Scalar],
    ) -> Result<Relation> {
        let (mut plain, mut later) = (Vec::new(), Vec::new());
        for &condition in conditions {
            let term = (!has_subquery(condition)).then(|| self.term(&mut rows, condition, &[]));
            match term.transpose()? {
                Some(term) if !term.can_fail() => plain.push(term),
                term => later.push((condition, term)),
            }
        }
        if let Some(all) = Term::connect_all(&plain, Term::and) {
            rows.change(|plan| all.filter(plan, false))?;
        }
        for (condition, term) in later {
            let Some(term) =
                term.map_or_else(|| self.semi_join(&mut rows, condition), |term| Ok(Some(term)))?
            else {
                continue;
            };
            rows.change(|plan| term.truth().filter(plan, self.is_join_key(condition)))?;
        }
        Ok(rows)
    }

    /// Whether it equates values of different tables.
    fn is_join_key(self, condition: &'static Scalar) -> bool {
        let Scalar::Apply(Function::Compare(Comparator::Equal), [a, b], _) = condition else {
            return false;
        };
        let (a, b) = (self.references(a), self.references(b));
        let is_shared = a.iter().any(|a| b.iter().any(|b| a.0 == b.0));
        !has_subquery(condition) && !a.is_empty() && !b.is_empty() && !is_shared
    }

    pub(super) fn outer_join(
        self,
        [mut left, mut right]: [Relation; 2],
        on: &'static [Scalar],
        kind: JoinType,
    ) -> Result<Relation> {
        if right.is_dependent() || on.iter().any(|condition| self.reads_outer(condition)) {
            self.depend(&mut left)?;
        }
        if kind == JoinType::Full && left.is_dependent() {
            self.depend(&mut right)?;
        }
        let (left, right) = (left.stored()?, right.stored()?);
        let mut pairs = left.clone().join(right.clone(), JoinType::Inner, &[])?;
        if !on.iter().any(has_subquery) {
            let terms = on.iter().map(|condition| self.term(&mut pairs, condition, &[]));
            let terms = terms.collect::<Result<Vec<_>>>()?;
            if !terms.iter().any(Term::can_fail) {
                return left.join(right, kind, &terms);
            }
        }
        // A join cannot hold a subquery or a guard. So a filter finds the values that match, and
        // the right rows take those of their left partners along, to be joined by them.
        let matches = self.filter(pairs, &Vec::from_iter(on))?;
        let references = Vec::from_iter(on.iter().flat_map(|condition| self.references(condition)));
        let read = |side: &Relation| {
            let own = references.iter().filter(|reference| !self.is_outer(reference.0));
            Vec::from_iter(own.flat_map(|reference| side.find(reference)).chain(side.outer.clone()))
        };
        let (left_values, right_values, mut groups) =
            (read(&left), read(&right), Aggregation::default());
        let (left_keys, right_keys) =
            (grouped_by(&left_values, &mut groups), grouped_by(&right_values, &mut groups));
        let count = groups.add(Aggregate::Count, Call::rows())?;
        let is_match = rules::compare(Operator::Gt, &count, &Term::literal(0_u64.into()))?;
        let plan = join(
            right.plan,
            groups.build(matches.plan)?,
            JoinType::Left,
            &ties(&right_values, &right_keys)?,
        )?;
        left.join(
            Relation { plan, ..right },
            kind,
            &[ties(&left_values, &left_keys)?, vec![is_match]].concat(),
        )
    }
}
