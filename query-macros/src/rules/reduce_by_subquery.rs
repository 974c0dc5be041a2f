//! Finds a subquery's rows from the inner side of an `IN` or `EXISTS` that ties them to the outer row.
//!
//! ```text
//! filter EXISTS (subquery 0)            join on EXISTS (subquery 0)
//!   scan b                        =>      join reduced by b.id IN (subquery 1)
//!                                           scan b
//! subquery 0:                           subquery 1:
//!   filter x.id = b.id AND x.k = a.k      project x.id
//!     scan x                                filter x.k = a.k
//!                                             scan x
//! ```
//!
//! The [`Reducer`] lists the values that a row's keys must be among, and the rows that have them are
//! looked up. It is an `IN`'s own subquery if that reads no row of this query. Else it is what the
//! subquery's `FROM` and `WHERE` say without those rows. Either way the condition implies it, and is
//! still tested. So it may let too many rows through, and lets all through if it fails.

use super::extract_comparisons::branches;
use crate::ast::Comparison::Equal;
use crate::ast::{Expr, Form, JoinKind, Kind, Program, Tables};
use crate::plan::{Condition, Join, Plan, Plans, QueryPlan, Reducer, Role};

/// It goes from the outside in, and so also meets the queries that it adds.
pub fn rewrite(program: &Program, plans: &mut Plans) {
    let mut at = plans.order.len();
    while at > 0 {
        at -= 1;
        let id = plans.order[at];
        let query = &plans.queries[&id];
        let Some(mut join) = untied_join(program, plans, query) else { continue };
        let search = Search { program, plans, query, join: &join, own: query.root.tables() };
        let mut tests = join.conditions.iter().filter(|test| test.on.is_none());
        let Some((input, reducer, added)) = tests.find_map(|test| search.reducer(&test.expr))
        else {
            continue;
        };
        if let Some(added) = added {
            plans.queries.insert(reducer.query, added);
            plans.order.insert(at, reducer.query);
            at += 1;
        }
        let input = &mut join.inputs[input];
        if let Plan::Scan(_) = input.plan {
            input.plan = Plan::Join(Join::of(std::mem::take(&mut input.plan)));
        }
        input.reducer = Some(reducer);
        *plans.query_mut(id).root.source_mut() = Plan::Join(join);
    }
}

/// A subquery's `FROM` and `WHERE`, if nothing in them narrows its rows to a few for each outer row.
fn untied_join(program: &Program, plans: &Plans, query: &QueryPlan) -> Option<Join> {
    let from = query.root.operators().into_iter().find(|plan| plan.is_from_clause());
    let join = as_join(from.filter(|_| !query.outer.is_empty())?);
    let is_fixed = |plan| plans.outer_tables(program, plan).is_empty();
    (bounds(&join) < 2 && join.inputs.iter().all(|input| is_fixed(&input.plan))).then_some(join)
}

fn as_join(from: &Plan) -> Join {
    match from {
        Plan::Filter { input, conditions } => {
            let mut join = as_join(input);
            join.conditions
                .extend(conditions.iter().map(|test| Condition::new(test.clone(), None)));
            join
        }
        Plan::Join(join) if !join.is_full() => join.clone(),
        Plan::Unit => Join::default(),
        input => Join::of(input.clone()),
    }
}

/// How many bounds the outer row sets on a join's rows that an index can serve. An equality is two.
fn bounds(join: &Join) -> usize {
    let layout = join.layout();
    let ties = join.conditions.iter();
    let ties = ties.filter(|test| test.on.is_none() && layout.is_outer(&test.expr.tables()));
    let served = ties.filter_map(|tie| branches(&tie.expr, Role::Whole, &layout));
    served.map(|or| if or.iter().flatten().any(|part| part.op == Equal) { 2 } else { 1 }).sum()
}

/// The search for a reducer of one of the inputs of `join`, which is the `FROM` of `query`.
struct Search<'s> {
    program: &'s Program,
    plans: &'s Plans,
    query: &'s QueryPlan,
    join: &'s Join,
    own: Tables,
}

impl Search<'_> {
    /// The input that `test` can reduce, its reducer, and that one's query if it is new.
    fn reducer(&self, test: &Expr) -> Option<(usize, Reducer, Option<QueryPlan>)> {
        let Kind::Subquery { form, query, outer } = &test.kind else { return None };
        if matches!(form, Form::In | Form::RowIn) && outer.is_disjoint(&self.own) {
            let (input, keys) = self.keys(test.args.iter().enumerate(), &[])?;
            return (!outer.is_empty()).then_some((input, Reducer { query: *query, keys }, None));
        }
        let mut inner = Join::default();
        self.inline(test, &mut inner)?;
        let (written, layout) = (inner.conditions.clone(), inner.layout());
        inner.conditions.retain(|test| !self.reads_own(&test.expr));
        let is_value =
            |value: &Expr| !self.reads_own(value) && !layout.inputs(&value.tables()).is_empty();
        let links =
            written.iter().filter_map(|link| match (&link.expr.kind, &link.expr.args[..]) {
                (Kind::Compare(Equal), [value, key] | [key, value]) if is_value(value) => {
                    Some((value, key))
                }
                _ => None,
            });
        let (input, links) = self.keys(links, &written)?;
        let (columns, keys): (_, Vec<_>) =
            links.into_iter().map(|(value, key)| (value.clone(), key)).unzip();
        let added = self.is_narrow(&inner).then(|| self.listing(inner, columns))?;
        let last = self.plans.queries.keys().last()?;
        let query = self.program.queries.len().max(last + 1);
        Some((input, Reducer { query, keys: keys.into_iter().enumerate().collect() }, Some(added)))
    }

    fn reads_own(&self, expr: &Expr) -> bool {
        !expr.tables().is_disjoint(&self.own)
    }

    /// An input, and those of `offered` that can be computed for all of its rows. For Rust, that
    /// rules out a guard, among `inner` or among the conditions that stay above the reducer.
    fn keys<'e, T>(
        &self,
        offered: impl Iterator<Item = (T, &'e Expr)>,
        inner: &[Condition],
    ) -> Option<(usize, Vec<(T, Expr)>)> {
        let (layout, mut chosen, mut keys) = (self.join.layout(), None, Vec::new());
        let above = self.join.conditions.iter().filter(|test| test.expr.has_effects());
        let guards: Vec<_> = above.chain(inner).map(|test| test.expr.tables()).collect();
        for (value, key) in offered {
            let tables = key.tables();
            if let [input] = layout.inputs(&tables)[..]
                && !layout.is_outer(&tables)
                && self.join.inputs[input].kind == JoinKind::Inner
                && !(key.calls_rust() && guards.iter().any(|guard| guard.is_subset(&tables)))
                && *chosen.get_or_insert(input) == input
            {
                keys.push((value, key.clone()));
            }
        }
        Some((chosen?, keys))
    }

    /// Adds to `join` what has to have a row for `test` to hold, if it is an `IN` or `EXISTS`.
    fn inline(&self, test: &Expr, join: &mut Join) -> Option<()> {
        let Kind::Subquery { form: Form::Exists | Form::In | Form::RowIn, query, outer } =
            &test.kind
        else {
            return None;
        };
        let (mut plan, mut columns, mut drops_rows) =
            (&self.plans.queries[query].root, None, false);
        while !plan.is_from_clause() {
            match plan {
                Plan::Aggregate { keys, .. } if keys.is_empty() => return None,
                Plan::Expand { .. } => return None,
                Plan::Project { columns: selected, .. } => columns = Some(selected),
                _ => drops_rows = true,
            }
            plan = plan.inputs().first()?;
        }
        let (Join { inputs, mut conditions, .. }, first) = (as_join(plan), join.inputs.len());
        let is_free =
            |plan| self.plans.outer_tables(self.program, plan).is_subset(&self.query.outer);
        if !inputs.iter().all(|input| is_free(&input.plan))
            || conditions.iter().any(|test| test.on.is_some() && self.reads_own(&test.expr))
        {
            return None;
        }
        for (value, column) in test.args.iter().zip(columns?) {
            // Without tables it would filter a source, whose copy the subquery itself reads too.
            if !value.tables().is_empty()
                && (&column.tables() - outer).is_subset(&plan.tables())
                && !(drops_rows && column.calls_rust())
            {
                let sides = vec![value.clone(), column.clone()];
                let equality = Expr::new(Kind::Compare(Equal), test.span, sides);
                conditions.push(Condition::new(equality, None));
            }
        }
        join.inputs.extend(inputs);
        for Condition { expr, on, .. } in conditions {
            if !self.reads_own(&expr) || self.inline(&expr, join).is_none() {
                join.conditions.push(Condition::new(expr, on.map(|input| first + input)));
            }
        }
        Some(())
    }

    /// Whether an outer row's matches in `inner` can be listed without a scan. A query that stops
    /// at its first rows is better off without the many that a single bound lets through.
    fn is_narrow(&self, inner: &Join) -> bool {
        let (layout, root) = (inner.layout(), &self.query.root);
        let is_nested_tie = |Condition { expr, .. }: &Condition| {
            let tables = expr.tables();
            expr.is_subquery() && layout.is_outer(&tables) && !layout.inputs(&tables).is_empty()
        };
        let is_correlated = |plan| !self.plans.outer_tables(self.program, plan).is_empty();
        let sorts = root.operators().iter().any(|plan| matches!(plan, Plan::Sort { .. }));
        let stops =
            self.query.form == Some(Form::Exists) || matches!(root, Plan::Limit { .. }) && !sorts;
        bounds(inner) > usize::from(stops)
            || inner.conditions.iter().any(is_nested_tie)
            || inner.inputs.iter().any(|input| is_correlated(&input.plan))
    }

    /// The query that gives `columns` for each row of `inner`.
    fn listing(&self, mut inner: Join, columns: Vec<Expr>) -> QueryPlan {
        let filters = inner.conditions.extract_if(.., |test| test.on.is_none());
        let filters = filters.map(|test| test.expr).collect();
        let input = Box::new(Plan::filter(inner.into_plan(), filters));
        let root = Plan::Project { input, columns };
        let outer = self.plans.outer_tables(self.program, &root);
        QueryPlan { root, outer, form: Some(Form::In), is_repeated: true, memo_keys: Vec::new() }
    }
}
