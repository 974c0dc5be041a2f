//! Ways through a plan.

use std::collections::BTreeSet;

use super::{Limit, Named, Plan, Plans, QueryPlan};
use crate::ast::{Expr, Kind, Program, QueryId, Source, Tables};

impl Plan {
    /// `input`, filtered if there are conditions.
    pub fn filter(input: Self, conditions: Vec<Expr>) -> Self {
        if conditions.is_empty() {
            input
        } else {
            Self::Filter { input: Box::new(input), conditions }
        }
    }

    pub fn inputs(&self) -> Vec<&Self> {
        match self {
            Self::Unit | Self::Scan(_) | Self::SetOperation { .. } | Self::Recursion { .. } => {
                Vec::new()
            }
            Self::Join(join) => join.inputs.iter().map(|input| &input.plan).collect(),
            Self::Filter { input, .. }
            | Self::Unnest { input, .. }
            | Self::Aggregate { input, .. }
            | Self::Window { input, .. }
            | Self::Expand { input, .. }
            | Self::Sort { input, .. }
            | Self::Project { input, .. }
            | Self::Limit { input, .. } => vec![input],
        }
    }

    pub fn inputs_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Unit | Self::Scan(_) | Self::SetOperation { .. } | Self::Recursion { .. } => {
                Vec::new()
            }
            Self::Join(join) => join.inputs.iter_mut().map(|input| &mut input.plan).collect(),
            Self::Filter { input, .. }
            | Self::Unnest { input, .. }
            | Self::Aggregate { input, .. }
            | Self::Window { input, .. }
            | Self::Expand { input, .. }
            | Self::Sort { input, .. }
            | Self::Project { input, .. }
            | Self::Limit { input, .. } => vec![input],
        }
    }

    /// Replaces each input with what `rewrite` makes of it.
    pub fn map_inputs(mut self, mut rewrite: impl FnMut(Self) -> Self) -> Self {
        self.inputs_mut().into_iter().for_each(|input| *input = rewrite(std::mem::take(input)));
        self
    }

    /// This operator and all below it.
    pub fn operators(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.inputs().into_iter().flat_map(Self::operators)).collect()
    }

    /// The expressions that this operator evaluates.
    pub fn exprs(&self) -> Vec<&Expr> {
        fn named(list: &[Named]) -> impl Iterator<Item = &Expr> {
            list.iter().map(|named| &named.expr)
        }
        match self {
            Self::Unit | Self::Scan(_) | Self::SetOperation { .. } | Self::Recursion { .. } => {
                Vec::new()
            }
            Self::Filter { conditions: exprs, .. } | Self::Project { columns: exprs, .. } => {
                exprs.iter().collect()
            }
            Self::Expand { .. } => Vec::new(),
            Self::Unnest { collection, on, .. } => std::iter::once(collection).chain(on).collect(),
            Self::Join(join) => {
                let filters = join.inputs.iter().flat_map(|input| &input.filters);
                filters.chain(join.conditions.iter().map(|condition| &condition.expr)).collect()
            }
            Self::Aggregate { keys, aggregates, .. } => {
                named(keys).chain(named(aggregates)).collect()
            }
            Self::Window { functions, .. } => named(functions).collect(),
            Self::Sort { keys, limit, .. } => keys
                .iter()
                .map(|key| &key.expr)
                .chain(limit.iter().flat_map(Limit::exprs))
                .collect(),
            Self::Limit { limit, .. } => limit.exprs().collect(),
        }
    }

    /// The tables that this operator and those below it bind, with the stand-ins for operators that
    /// compute columns.
    pub fn tables(&self) -> Tables {
        let bound = |operator: &Self| match *operator {
            Self::Scan(table)
            | Self::Unnest { table, .. }
            | Self::Aggregate { table, .. }
            | Self::Window { table, .. }
            | Self::Expand { table, .. }
            | Self::Recursion { table, .. }
            | Self::SetOperation { table, .. } => Some(table),
            _ => None,
        };
        self.operators().into_iter().filter_map(bound).collect()
    }

    /// Whether its rows are rows of tables, as those of `FROM` and `WHERE` are.
    pub fn is_from_clause(&self) -> bool {
        match self {
            Self::Filter { input, .. } => input.is_from_clause(),
            plan => {
                matches!(plan, Self::Unit | Self::Scan(_) | Self::Unnest { .. } | Self::Join(_))
            }
        }
    }

    /// The operators of `FROM` and `WHERE`, or the set operation that stands in their place.
    pub fn source_mut(&mut self) -> &mut Self {
        if self.is_from_clause() || self.inputs().is_empty() {
            return self;
        }
        self.inputs_mut().swap_remove(0).source_mut()
    }

    /// The queries whose rows this operator reads as its input, or to reduce one.
    pub fn sources(&self, program: &Program) -> Vec<QueryId> {
        match self {
            Self::Scan(table) if let Source::Query(query) = program.tables[*table].source => {
                vec![query]
            }
            Self::SetOperation { sides, .. } | Self::Recursion { sides, .. } => sides.to_vec(),
            Self::Join(join) => {
                join.inputs.iter().filter_map(|input| Some(input.reducer.as_ref()?.query)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The queries that this operator uses in any way.
    pub fn queries(&self, program: &Program) -> Vec<QueryId> {
        let mut queries = self.sources(program);
        for expr in self.exprs() {
            expr.walk(&mut |part| {
                if let Kind::Subquery { query, .. } = part.kind {
                    queries.push(query);
                }
            });
        }
        queries
    }
}

impl Limit {
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.count.iter().chain(&self.offset)
    }
}

impl Plans {
    pub fn query_mut(&mut self, id: QueryId) -> &mut QueryPlan {
        self.queries.get_mut(&id).expect("a query that is used has a plan")
    }

    /// The queries that `plan` uses and that read an outer row, and those that they use in turn.
    pub fn correlated_below(&self, program: &Program, plan: &Plan) -> BTreeSet<QueryId> {
        let used = plan.operators().into_iter().flat_map(|operator| operator.queries(program));
        let mut found: BTreeSet<_> = used.filter(|id| !self.queries[id].outer.is_empty()).collect();
        for id in found.clone() {
            found.extend(self.correlated_below(program, &self.queries[&id].root));
        }
        found
    }

    /// The tables of enclosing queries that `plan` reads.
    pub fn outer_tables(&self, program: &Program, plan: &Plan) -> Tables {
        let mut read = Tables::new();
        for operator in plan.operators() {
            read.extend(operator.exprs().into_iter().flat_map(Expr::tables));
            read.extend(
                operator.sources(program).iter().flat_map(|query| &self.queries[query].outer),
            );
        }
        &read - &plan.tables()
    }
}
