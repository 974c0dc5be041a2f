//! A plan, with the expressions that read each value of its rows.

use std::sync::Arc;

use datafusion::arrow::datatypes::{DataType, Field};
use datafusion::error::Result;
use datafusion::functions::expr_fn::named_struct;
use datafusion::logical_expr::{LogicalPlan, LogicalPlanBuilder, lit, when};
use keyquery::__private::sql::portable::{Reference, Slot};

use super::Domain;
use crate::rules::{Aggregation, Projection, SortKey, Term};

/// A field on the way to a value.
#[derive(Clone, PartialEq)]
pub(super) struct Step {
    /// Its name in Rust, if the query names it.
    pub(super) field: Option<&'static str>,
    /// Its name as a column.
    pub(super) label: Arc<str>,
}

impl Step {
    pub(super) fn named(name: &'static str) -> Self {
        Self { field: Some(name), label: name.into() }
    }
}

/// One column of a value. A whole row is a leaf that is true unless the row is missing, followed by
/// the leaves of its fields.
#[derive(Clone)]
pub(super) struct Leaf {
    pub(super) slot: Slot,
    pub(super) path: Vec<Step>,
    pub(super) term: Term,
    pub(super) is_row: bool,
}

impl Leaf {
    pub(super) fn computed(column: usize, term: Term) -> Self {
        Self { slot: Slot::Computed(column), path: Vec::new(), term, is_row: false }
    }

    pub(super) fn row(table: usize) -> Self {
        Self {
            slot: Slot::Table(table),
            is_row: true,
            ..Self::computed(0, Term::literal(true.into()))
        }
    }

    pub(super) fn with_term(&self, term: Term) -> Self {
        Self { term, ..self.clone() }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.slot == other.slot && self.path == other.path
    }
}

/// A value as one column: a row becomes a struct.
pub(super) fn packed(value: &[Leaf]) -> Result<Term> {
    let (first, rest) = value.split_first().expect("a value has a leaf");
    if !first.is_row {
        return Ok(first.term.clone());
    }
    let (depth, mut args, mut fields) = (first.path.len(), Vec::new(), Vec::new());
    for field in rest.chunk_by(|_, next| next.path.len() > depth + 1) {
        let (label, term) = (&*field[0].path[depth].label, packed(field)?);
        fields.push(Field::new(label, term.data_type().clone(), true));
        args.extend([lit(label), term.checked()]);
    }
    let row = when(first.term.unchecked(), named_struct(args)).end()?;
    Ok(Term::new(row, DataType::Struct(fields.into()), first.term.is_nullable()))
}

/// Makes each leaf a key of `groups`, and gives them as they are read from there.
pub(super) fn grouped_by(leaves: &[Leaf], groups: &mut Aggregation) -> Vec<Leaf> {
    leaves.iter().map(|leaf| leaf.with_term(groups.key(&leaf.term))).collect()
}

#[derive(Clone)]
pub(super) struct Relation {
    pub(super) plan: LogicalPlan,
    pub(super) own: Vec<Leaf>,
    /// The leaves of the domain, if the rows depend on it. It has the rows for all of the domain.
    pub(super) outer: Vec<Leaf>,
    /// The order that a query in memory would hand the rows on in. The plan need not be sorted.
    pub(super) order: Vec<SortKey>,
}

impl Relation {
    pub(super) fn new(plan: LogicalPlan, own: Vec<Leaf>, outer: Vec<Leaf>) -> Self {
        Self { plan, own, outer, order: Vec::new() }
    }

    pub(super) fn unit() -> Result<Self> {
        Ok(Self::new(LogicalPlanBuilder::empty(true).build()?, Vec::new(), Vec::new()))
    }

    pub(super) fn of_domain(domain: &Domain) -> Result<Self> {
        Self::new(domain.plan.clone(), Vec::new(), domain.leaves.clone()).stored()
    }

    pub(super) fn is_dependent(&self) -> bool {
        !self.outer.is_empty()
    }

    /// The leaves of a value, or none if it is not in these rows.
    pub(super) fn find(&self, &Reference(slot, fields): &Reference) -> Vec<Leaf> {
        // A path may go on past a column, into the field of a newtype.
        let is_part = |leaf: &&Leaf| {
            let is_on_path =
                leaf.path.iter().zip(fields).all(|(step, name)| step.field == Some(name));
            leaf.slot == slot && is_on_path && (leaf.path.len() >= fields.len() || !leaf.is_row)
        };
        self.own.iter().chain(&self.outer).filter(is_part).cloned().collect()
    }

    /// The leaves of a query's column. A planned query has each in the slot of its position.
    pub(super) fn column(&self, at: usize) -> Vec<Leaf> {
        self.own.iter().filter(|leaf| leaf.slot == Slot::Computed(at)).cloned().collect()
    }

    /// The same with every value in a new column, so that it can be joined to a copy of itself, or
    /// be made null by an outer join.
    pub(super) fn stored(mut self) -> Result<Self> {
        let mut columns = Projection::default();
        let leaves = self.own.iter_mut().chain(&mut self.outer).map(|leaf| &mut leaf.term);
        for term in leaves.chain(self.order.iter_mut().map(|key| &mut key.term)) {
            *term = columns.store(term);
        }
        Ok(Self { plan: columns.build(self.plan)?, ..self })
    }

    /// Replaces the plan with one that has at least the same columns.
    pub(super) fn change(
        &mut self,
        change: impl FnOnce(LogicalPlan) -> Result<LogicalPlan>,
    ) -> Result<()> {
        self.plan = change(std::mem::take(&mut self.plan))?;
        Ok(())
    }
}
