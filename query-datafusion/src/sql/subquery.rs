//! Subqueries as joins.
//!
//! A correlated subquery is planned once for its whole *domain*: the different values that it reads
//! of the rows around it. Each of its operators keeps those values apart, as further keys of a
//! join, a group or a window, and the outer rows are joined to the result by them.
//!
//! ```text
//! SELECT (SELECT MAX(b.x) FROM b WHERE b.y < a.y) FROM a
//!
//! left join on a.y = d.y
//!   scan a
//!   aggregate MAX(b.x) by d.y
//!     join on b.y < d.y
//!       scan b
//!       d: distinct a.y of scan a
//! ```
//!
//! That reads the outer rows twice. So where only the subquery's own `WHERE` reads them, and nothing
//! in it can fail, those conditions become the join's instead.

use datafusion::arrow::datatypes::DataType;
use datafusion::common::tree_node::TreeNode;
use datafusion::error::Result;
use datafusion::logical_expr::{
    self as logical, Expr, JoinType, LogicalPlan, LogicalPlanBuilder, ident, lit,
};
use keyquery::__private::sql::portable::{
    Comparator, Failure, Function, Invocation, Operator, Query, Scalar, SubqueryForm,
};

use super::join::{has_subquery, join, ties};
use super::relation::{Leaf, Relation, grouped_by, packed};
use super::scalar::comparison;
use super::{Domain, Planner};
use crate::rules::{self, Aggregate, Aggregation, Call, Projection, Term, fresh_name};

/// A subquery's form and number, and the values that are compared with its rows.
type Subquery = (SubqueryForm, usize, &'static [Scalar]);

/// A subquery's rows, and the conditions under which one belongs to an outer row.
struct Tied {
    rows: Relation,
    on: Vec<Term>,
}

/// The question whether any of a subquery's rows passes `test`, or if `is_negated` none.
struct Search {
    tied: Tied,
    /// With the outer value that it compares, if that is one.
    test: Option<(Term, Option<Term>)>,
    is_negated: bool,
}

fn can_fail(plan: &LogicalPlan) -> Result<bool> {
    plan.exists(|node| Ok(node.expressions().iter().any(Expr::is_volatile)))
}

/// `plan` without the joins at its top that keep its rows and add none of the columns of `exprs`.
fn narrowest<'p>(plan: &'p LogicalPlan, exprs: &[Expr]) -> &'p LogicalPlan {
    let input = match plan {
        LogicalPlan::Join(join)
            if matches!(join.join_type, JoinType::Left | JoinType::LeftMark) =>
        {
            &join.left
        }
        LogicalPlan::Projection(projection) => &projection.input,
        _ => return plan,
    };
    let has_all =
        exprs.iter().flat_map(Expr::column_refs).all(|column| input.schema().has_column(column));
    if has_all { narrowest(input, exprs) } else { plan }
}

/// Whether each row has a partner in `inner`.
fn mark(rows: &mut Relation, inner: LogicalPlan, on: &[Term]) -> Result<Term> {
    let (name, own) = (fresh_name("mark"), rows.plan.schema().columns());
    rows.change(|plan| {
        let columns = own.into_iter().map(Expr::Column).chain([ident("mark").alias(&name)]);
        LogicalPlanBuilder::from(join(plan, inner, JoinType::LeftMark, on)?)
            .project(columns)?
            .build()
    })?;
    Ok(Term::new(ident(name), DataType::Boolean, false))
}

impl Search {
    fn conditions(&self) -> Vec<Term> {
        self.tied.on.iter().chain(self.test.iter().map(|(test, _)| test)).cloned().collect()
    }

    /// It is unknown where no row passes the test but one might.
    fn truth(self, rows: &mut Relation) -> Result<Term> {
        let mut found = mark(rows, self.tied.rows.plan.clone(), &self.conditions())?;
        let Tied { rows: mut inner, mut on } = self.tied;
        if let Some((test, value)) = &self.test {
            if test.is_nullable() {
                on.push(match value.as_ref().filter(|_| on.is_empty()) {
                    // Only whether a row is null matters, which leaves two rows at most.
                    Some(value) => {
                        let mut groups = Aggregation::default();
                        let is_null = groups.key(&inner.own[0].term.is_null());
                        inner.change(|plan| groups.build(plan))?;
                        value.is_null().or(is_null)
                    }
                    None => test.is_null(),
                });
                let unknown = Term::literal(None::<bool>.into());
                found = found.or(mark(rows, inner.plan, &on)?.and(unknown));
            }
            found = found.failing_with(test);
        }
        Ok(if self.is_negated { found.not() } else { found })
    }
}

impl Planner<'_> {
    pub(super) fn subquery(
        self,
        rows: &mut Relation,
        subquery: Subquery,
        guards: &[Expr],
        text: &str,
    ) -> Result<Vec<Leaf>> {
        match subquery {
            (SubqueryForm::Scalar, id, _) => self.scalar_subquery(rows, id, guards, text),
            _ => Ok(vec![Leaf::computed(0, self.search(rows, subquery, guards)?.truth(rows)?)]),
        }
    }

    /// Keeps the rows that meet `condition` by a semi or an anti join, or else gives it as a term.
    pub(super) fn semi_join(
        self,
        rows: &mut Relation,
        condition: &'static Scalar,
    ) -> Result<Option<Term>> {
        let (is_negated, subquery) = match condition {
            Scalar::Apply(Function::Not, [negated], _) => (true, negated),
            _ => (false, condition),
        };
        let mut search = match *subquery {
            Scalar::Subquery(form, id, args, _) if !matches!(form, SubqueryForm::Scalar) => {
                self.search(rows, (form, id, args), &[])?
            }
            _ => return self.term(rows, condition, &[]).map(Some),
        };
        search.is_negated ^= is_negated;
        if search
            .test
            .as_ref()
            .is_some_and(|(test, _)| test.can_fail() || (search.is_negated && test.is_nullable()))
        {
            return search.truth(rows).map(Some);
        }
        let (kind, on) = (
            if search.is_negated { JoinType::LeftAnti } else { JoinType::LeftSemi },
            search.conditions(),
        );
        rows.change(|plan| join(plan, search.tied.rows.plan, kind, &on)).map(|()| None)
    }

    fn search(
        self,
        rows: &mut Relation,
        (form, id, args): Subquery,
        guards: &[Expr],
    ) -> Result<Search> {
        let values =
            args.iter().map(|arg| self.term(rows, arg, guards)).collect::<Result<Vec<_>>>()?;
        let mut tied = self.tied(rows, id, form, guards)?;
        let (SubqueryForm::Any(op) | SubqueryForm::All(op)) = form else {
            if tied.on.is_empty() {
                tied.rows
                    .change(|plan| LogicalPlanBuilder::from(plan).limit(0, Some(1))?.build())?;
            }
            return Ok(Search { tied, test: None, is_negated: false });
        };
        let mut checked = Projection::default();
        for leaf in tied.rows.own.iter_mut().filter(|leaf| leaf.term.can_fail()) {
            leaf.term = checked.store(&leaf.term.raising());
        }
        tied.rows.change(|plan| checked.append_to(plan))?;
        let compare =
            |(at, value)| rules::compare(comparison(op), value, &packed(&tied.rows.column(at))?);
        let tests = values.iter().enumerate().map(compare).collect::<Result<Vec<_>>>()?;
        let (test, is_negated) =
            (Term::connect_all(&tests, Term::and), matches!(form, SubqueryForm::All(_)));
        let value = values.first().filter(|_| values.len() == 1).cloned();
        Ok(Search {
            tied,
            test: test.map(|test| (if is_negated { test.not() } else { test }, value)),
            is_negated,
        })
    }

    fn scalar_subquery(
        self,
        rows: &mut Relation,
        id: usize,
        guards: &[Expr],
        text: &str,
    ) -> Result<Vec<Leaf>> {
        let query = &self.inputs.queries[id];
        let is_total = matches!(query.input, Operator::Aggregate { keys: [], .. })
            && query.limit.is_none()
            && query.offset.is_none();
        let Tied { rows: mut inner, mut on } = self.tied(rows, id, SubqueryForm::Scalar, guards)?;
        if !is_total && self.count(&query.limit)?.is_none_or(|limit| limit > 1) {
            let mut groups = Aggregation::default();
            let has_more = groups.add(Aggregate::Count, Call::rows())?.unchecked().gt(lit(1_u64));
            for leaf in &mut inner.own {
                let first = groups.add(Aggregate::First, Call::of(leaf.term.clone()))?;
                leaf.term = first.failing(has_more.clone(), Failure::MoreThanOneRow, text);
            }
            on = ties(&self.outer_values(rows, query)?, &grouped_by(&inner.outer, &mut groups))?;
            inner.change(|plan| groups.build(plan))?;
        }
        let kind = if is_total && on.is_empty() { JoinType::Inner } else { JoinType::Left };
        rows.change(|plan| join(plan, inner.plan, kind, &on))?;
        Ok(inner.own.iter().map(|leaf| leaf.with_term(leaf.term.clone().nullable())).collect())
    }

    /// The leaves of `rows` that a subquery reads.
    fn outer_values(self, rows: &mut Relation, query: &Query) -> Result<Vec<Leaf>> {
        let mut values = Vec::<Leaf>::new();
        for reference in query.outer {
            let leaves = self.read(rows, reference)?;
            // A row and its fields stay together, in their order.
            if !leaves.iter().all(|leaf| values.iter().any(|seen| seen.is_same(leaf))) {
                values.retain(|seen| !leaves.iter().any(|leaf| leaf.is_same(seen)));
                values.extend(leaves);
            }
        }
        Ok(values)
    }

    fn tied(
        self,
        rows: &mut Relation,
        id: usize,
        form: SubqueryForm,
        guards: &[Expr],
    ) -> Result<Tied> {
        let query = &self.inputs.queries[id];
        let values = self.outer_values(rows, query)?;
        if values.is_empty() {
            return Ok(Tied { rows: self.query(id)?, on: Vec::new() });
        }
        let read =
            Vec::from_iter(values.iter().map(|leaf| leaf.term.checked()).chain(guards.to_vec()));
        let mut reached = LogicalPlanBuilder::from(narrowest(&rows.plan, &read).clone());
        if let Some(guard) = guards.iter().cloned().reduce(Expr::and) {
            reached = reached.filter(guard)?;
        }
        let mut groups = Aggregation::default();
        let domain = Domain {
            leaves: grouped_by(&values, &mut groups),
            plan: groups.build(reached.build()?)?,
        };
        let planner = Planner { domain: Some(&domain), ..self };
        if let Some(tied) = planner.without_domain(&values, query, form)?
            && !tied.rows.is_dependent()
            && !tied.on.iter().any(Term::can_fail)
            && !can_fail(&tied.rows.plan)?
        {
            return Ok(tied);
        }
        let mut inner = planner.query(id)?;
        planner.depend(&mut inner)?;
        Ok(Tied { on: ties(&values, &inner.outer)?, rows: inner })
    }

    /// The subquery without its conditions on the outer `values`, if it has the form for that.
    fn without_domain(
        self,
        values: &[Leaf],
        query: &'static Query,
        form: SubqueryForm,
    ) -> Result<Option<Tied>> {
        let (input, conditions, calls) = match (form, &query.input) {
            _ if query.limit.is_some() || query.offset.is_some() => return Ok(None),
            (
                SubqueryForm::Scalar,
                &Operator::Aggregate {
                    input: &Operator::Filter(input, conditions),
                    keys: [],
                    calls,
                },
            ) => (input, conditions, Some(calls)),
            (SubqueryForm::Scalar, _) => return Ok(None),
            (_, &Operator::Filter(input, conditions)) => (input, conditions, None),
            _ => return Ok(None),
        };
        let (ties, own): (Vec<_>, Vec<_>) =
            conditions.iter().partition(|condition| self.reads_outer(condition));
        let is_movable = |column| !has_subquery(column) && !self.reads_outer(column);
        if ties.iter().any(|tie| has_subquery(tie)) || !query.columns.iter().all(is_movable) {
            return Ok(None);
        }
        let mut rows = self.filter(self.operator(input)?, &own)?;
        let mut both = Relation { outer: values.to_vec(), ..rows.clone() };
        let on = match calls {
            Some(calls) => self.group_by_ties(&mut rows, &mut both, &ties, calls)?,
            None => {
                Some(ties.iter().map(|tie| self.term(&mut both, tie, &[])).collect::<Result<_>>()?)
            }
        };
        rows.own = self.columns(&mut rows, query.columns.iter().enumerate())?;
        let is_safe = calls.is_some() || !rows.own.iter().any(|leaf| leaf.term.can_fail());
        Ok(on.filter(|_| is_safe).map(|on| Tied { rows, on }))
    }

    /// Aggregates `rows` by their side of each tie, and gives the ties if all are equalities.
    fn group_by_ties(
        self,
        rows: &mut Relation,
        both: &mut Relation,
        ties: &[&'static Scalar],
        calls: &'static [Invocation],
    ) -> Result<Option<Vec<Term>>> {
        let ((mut groups, results), mut on) = (self.aggregation(rows, calls)?, Vec::new());
        rows.own = results;
        for tie in ties {
            let Scalar::Apply(Function::Compare(Comparator::Equal), [a, b], _) = tie else {
                return Ok(None);
            };
            let (outer, inner) = if self.reads_outer(a) { (a, b) } else { (b, a) };
            if self.reads_outer(inner)
                || !self.references(outer).iter().all(|read| self.is_outer(read.0))
            {
                return Ok(None);
            }
            let (outer, inner) = (self.term(both, outer, &[])?, self.term(both, inner, &[])?);
            // Many an `f64` equals one `f32`.
            if *outer.data_type() == DataType::Float32 {
                return Ok(None);
            }
            on.push(rules::compare(logical::Operator::Eq, &outer, &groups.key(&inner))?);
        }
        rows.change(|plan| groups.build(plan))?;
        Ok(Some(on).filter(|on| !on.is_empty()))
    }
}
