//! Queries and their operators.

use datafusion::arrow::datatypes::DataType;
use datafusion::error::Result;
use datafusion::logical_expr::builder::{project, union};
use datafusion::logical_expr::{Expr, JoinType, LogicalPlanBuilder, ident, lit};
use keyquery::__private::sql::portable::{Operator, Query, Scalar, SetOperator, Slot};

use super::Planner;
use super::relation::{Leaf, Relation, Step, grouped_by};
use crate::query::COUNTLESS;
use crate::rules::{
    self, Aggregate, Aggregation, Call, Frame, Projection, Ranking, SortKey, Term, Window,
    fresh_name, refuse,
};

impl Relation {
    /// Puts the rows in their order.
    pub(super) fn sort(&mut self) -> Result<()> {
        if self.order.is_empty() {
            return Ok(());
        }
        let mut checked = Projection::default();
        for key in self.order.iter_mut().filter(|key| key.term.can_fail()) {
            key.term = checked.store(&key.term.raising());
        }
        let keys = Vec::from_iter(self.order.iter().map(SortKey::to_expr));
        self.change(|plan| LogicalPlanBuilder::from(checked.append_to(plan)?).sort(keys)?.build())
    }

    /// Cuts the rows in their order, apart for each value of the domain.
    fn limit(&mut self, skip: usize, count: Option<usize>) -> Result<()> {
        if !self.is_dependent() {
            self.sort()?;
            return self.change(|plan| LogicalPlanBuilder::from(plan).limit(skip, count)?.build());
        }
        let partition = Vec::from_iter(self.outer.iter().map(|leaf| leaf.term.clone()));
        let mut window = Window::new(&partition, &self.order, &Frame::RUNNING)?;
        let number = window.rank(Ranking::RowNumber).unchecked();
        let last = count.map_or(u64::MAX, |count| (skip + count) as u64);
        let is_kept = number.clone().gt(lit(skip as u64)).and(number.lt_eq(lit(last)));
        self.change(|plan| LogicalPlanBuilder::from(window.build(plan)?).filter(is_kept)?.build())
    }

    /// The rows of a query as those of a table. Without `names` its one column is the row.
    fn into_table(self, table: usize, names: &[&'static str]) -> Self {
        let in_row = |(at, &name)| {
            let within = move |leaf: Leaf| Leaf {
                path: [vec![Step::named(name)], leaf.path].concat(),
                ..leaf
            };
            self.column(at).into_iter().map(within)
        };
        let own = match names {
            [] => self.column(0),
            _ => [Leaf::row(table)]
                .into_iter()
                .chain(names.iter().enumerate().flat_map(in_row))
                .collect(),
        };
        Self {
            own: own.into_iter().map(|leaf| Leaf { slot: Slot::Table(table), ..leaf }).collect(),
            ..self
        }
    }
}

impl Planner<'_> {
    /// The rows of a query, in columns that no other relation has.
    pub(super) fn query(self, id: usize) -> Result<Relation> {
        let query = &self.inputs.queries[id];
        if !query.outer.is_empty() {
            return self.select(query)?.stored();
        }
        let planned = self.inputs.planned.borrow().get(&id).cloned();
        let rows = planned.map_or_else(|| Self { domain: None, ..self }.select(query), Ok)?;
        self.inputs.planned.borrow_mut().insert(id, rows.clone());
        rows.stored()
    }

    /// If it has a limit and reads no outer row, its plan is sorted.
    pub(super) fn select(self, query: &'static Query) -> Result<Relation> {
        let mut rows = self.operator(&query.input)?;
        let columns = self.columns(&mut rows, query.columns.iter().enumerate())?;
        rows.order = [self.sort_keys(&mut rows, query.order)?, rows.order].concat();
        rows.own = columns;
        if query.limit.is_some() || query.offset.is_some() {
            rows.limit(self.count(&query.offset)?.unwrap_or(0), self.count(&query.limit)?)?;
        }
        Ok(rows)
    }

    /// The leaves of each value, in the slot of its number.
    pub(super) fn columns(
        self,
        rows: &mut Relation,
        values: impl Iterator<Item = (usize, &'static Scalar)>,
    ) -> Result<Vec<Leaf>> {
        let mut leaves = Vec::new();
        for (column, value) in values {
            let value = self.value(rows, value, &[])?;
            leaves.extend(
                value.into_iter().map(|leaf| Leaf { slot: Slot::Computed(column), ..leaf }),
            );
        }
        Ok(leaves)
    }

    /// A limit or an offset. A null or negative one is none.
    pub(super) fn count(self, count: &'static Option<Scalar>) -> Result<Option<usize>> {
        let Some(count) = count else { return Ok(None) };
        let count = self.term(&mut Relation::unit()?, count, &[])?.constant_integer("a limit")?;
        Ok(count.and_then(|count| count.min(COUNTLESS.into()).try_into().ok()))
    }

    pub(super) fn operator(self, operator: &'static Operator) -> Result<Relation> {
        let both = |[left, right]: &'static [Operator; 2]| {
            Result::<_>::Ok([self.operator(left)?, self.operator(right)?])
        };
        match *operator {
            Operator::Unit => Relation::unit(),
            Operator::Dataset { table, source } => {
                let mut rows = self.inputs.datasets[source].clone().stored()?;
                rows.own.iter_mut().for_each(|leaf| leaf.slot = Slot::Table(table));
                rows.own.insert(0, Leaf::row(table));
                Ok(rows)
            }
            Operator::Derived { table, query } => {
                Ok(self.query(query)?.into_table(table, self.inputs.queries[query].names))
            }
            Operator::Filter(input, conditions) => {
                self.filter(self.operator(input)?, &Vec::from_iter(conditions))
            }
            Operator::Product(sides) => {
                both(sides).and_then(|[left, right]| left.join(right, JoinType::Inner, &[]))
            }
            Operator::OuterJoin { sides, on, is_full } => self.outer_join(
                both(sides)?,
                on,
                if is_full { JoinType::Full } else { JoinType::Left },
            ),
            Operator::Aggregate { input, keys, calls } => {
                let mut rows = self.operator(input)?;
                let values =
                    self.columns(&mut rows, keys.iter().map(|(column, key)| (*column, key)))?;
                let (mut groups, results) = self.aggregation(&mut rows, calls)?;
                let own = [grouped_by(&values, &mut groups), results].concat();
                let outer = grouped_by(&rows.outer, &mut groups);
                let groups = Relation::new(groups.build(rows.plan)?, own, outer);
                match input {
                    Operator::Expand { has_total: true, .. } => self.with_total(groups),
                    _ if keys.is_empty() && groups.is_dependent() => {
                        self.one_row_beside(&groups)?.join(groups, JoinType::Left, &[])
                    }
                    _ => Ok(groups),
                }
            }
            Operator::Window(input, calls) => {
                let mut rows = self.operator(input)?;
                calls.iter().try_for_each(|call| self.window(&mut rows, call))?;
                Ok(rows)
            }
            Operator::Set { op, sides: [left, right], columns } => {
                self.set_operation(op, [self.query(left)?, self.query(right)?], columns)
            }
            Operator::Expand { input, column, levels, .. } => {
                let values = LogicalPlanBuilder::values(
                    (0..levels as i64).map(|level| vec![lit(level)]).collect(),
                )?;
                let level =
                    Leaf::computed(column, Term::new(ident("column1"), DataType::Int64, false));
                let levels = Relation::new(values.build()?, vec![level], Vec::new()).stored()?;
                self.operator(input)?.join(levels, JoinType::Inner, &[])
            }
        }
    }

    /// One row, or one for each value of the domain if `rows` depend on it.
    fn one_row_beside(self, rows: &Relation) -> Result<Relation> {
        self.domain.filter(|_| rows.is_dependent()).map_or_else(Relation::unit, Relation::of_domain)
    }

    /// The groups of a `ROLLUP`, whose first key is the level, with a total even of no rows.
    fn with_total(self, groups: Relation) -> Result<Relation> {
        let zero = groups.own[0].with_term(Term::literal(0_i64.into()));
        let total = Relation { own: vec![zero], ..self.one_row_beside(&groups)? }.stored()?;
        let levels = [total.own[0].term.clone(), groups.own[0].term.clone()];
        let mut all =
            total.join(groups, JoinType::Full, &[rules::same_group(&levels[0], &levels[1])?])?;
        all.own.remove(0);
        all.own[0].term = rules::coalesce(&levels, "")?;
        Ok(all)
    }

    /// All but `UNION ALL` group the rows of both sides, and look at the sides that a group has.
    fn set_operation(
        self,
        op: SetOperator,
        mut sides: [Relation; 2],
        columns: &[usize],
    ) -> Result<Relation> {
        if sides.iter().any(Relation::is_dependent) {
            sides.iter_mut().try_for_each(|side| self.depend(side))?;
        }
        if sides[0].own.len() != sides[1].own.len() {
            return refuse("a set operation that has NULL in place of a whole row");
        }
        let [left, right] = [0, 1].map(|at: u8| {
            let (side, number) =
                (&sides[usize::from(at)], Leaf::computed(0, Term::literal(at.into())));
            [&side.own[..], &side.outer, &[number]].concat()
        });
        let (mut leaves, mut projections) = (Vec::new(), [Vec::<Expr>::new(), Vec::new()]);
        for (left, right) in left.iter().zip(&right) {
            let (name, pair) = (fresh_name("column"), [left.term.clone(), right.term.clone()]);
            let pair = rules::unify(&pair, "a column of a set operation")?;
            projections
                .iter_mut()
                .zip(&pair)
                .for_each(|(columns, term)| columns.push(term.checked().alias(&name)));
            let either = pair[usize::from(pair[1].is_nullable())].raising();
            leaves.push(left.with_term(either.with_expr(ident(name))));
        }
        let (side, outer) =
            (leaves.remove(leaves.len() - 1).term, leaves.split_off(sides[0].own.len()));
        for leaf in &mut leaves {
            let Slot::Computed(at) = leaf.slot else {
                unreachable!("a query's columns go by position")
            };
            leaf.slot = Slot::Computed(columns[at]);
        }
        let ([left, right], [first, second]) = (sides, projections);
        let plan = union(project(left.plan, first)?, project(right.plan, second)?)?;
        if op == SetOperator::UnionAll {
            return Ok(Relation::new(plan, leaves, outer));
        }
        let mut groups = Aggregation::default();
        let (own, outer) = (grouped_by(&leaves, &mut groups), grouped_by(&outer, &mut groups));
        let mut extreme =
            |aggregate| groups.add(aggregate, Call::of(side.clone())).map(|side| side.unchecked());
        let is_kept = match op {
            SetOperator::Intersect => extreme(Aggregate::Min)?.not_eq(extreme(Aggregate::Max)?),
            SetOperator::Except => extreme(Aggregate::Max)?.eq(lit(0_u8)),
            _ => lit(true),
        };
        Ok(Relation::new(
            LogicalPlanBuilder::from(groups.build(plan)?).filter(is_kept)?.build()?,
            own,
            outer,
        ))
    }
}
