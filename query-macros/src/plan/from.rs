//! Turns a `FROM` clause into joins.
//!
//! Inner and left joins make one join of many inputs. `a RIGHT JOIN b` is `b LEFT JOIN a`. A row's
//! own collection is unnested in the input that has the row, where that means the same.

use super::build::Builder;
use super::{Condition, Input, Join, Plan};
use crate::ast::{Expr, JoinClause, JoinKind, Kind, Source, TableId};
use crate::error::Result;

impl Join {
    fn add(&mut self, plan: Plan, kind: JoinKind, on: Vec<Expr>) {
        self.inputs.push(Input::new(plan, kind));
        let owner = self.owner(self.inputs.len() - 1);
        self.conditions.extend(on.into_iter().map(|expr| Condition::new(expr, owner)));
    }

    /// The join, unless it has fewer than two inputs.
    pub fn into_plan(mut self) -> Plan {
        if self.inputs.len() > 1 {
            return Plan::Join(self);
        }
        let input = self.inputs.pop().map_or(Plan::Unit, |input| input.plan);
        Plan::filter(input, self.conditions.into_iter().map(|condition| condition.expr).collect())
    }

    fn unnest(
        mut self,
        table: TableId,
        collection: Expr,
        is_optional: bool,
        mut on: Vec<Expr>,
    ) -> Self {
        let layout = self.layout();
        let mut read = collection.tables();
        if is_optional {
            read.extend(on.iter().flat_map(Expr::tables));
        } else {
            self.conditions.extend(on.drain(..).map(|expr| Condition::new(expr, None)));
        }
        let unnest =
            |input| Plan::Unnest { input: Box::new(input), table, collection, on, is_optional };
        match layout.inputs(&read)[..] {
            [] => self.add(unnest(Plan::Unit), JoinKind::Inner, Vec::new()),
            [parent] if self.inputs[parent].kind == JoinKind::Inner => {
                let parent = &mut self.inputs[parent].plan;
                *parent = unnest(std::mem::take(parent));
            }
            _ => {
                let later = self
                    .conditions
                    .extract_if(.., |test| test.expr.tables().contains(&table))
                    .collect();
                self = Self { conditions: later, ..Self::of(unnest(self.into_plan())) };
            }
        }
        self
    }
}

/// The same joins, without the brackets around inner joins, which leave the order free.
fn without_inner_brackets(joins: &[JoinClause]) -> Vec<JoinClause> {
    let mut flat = Vec::new();
    for join in joins {
        if join.bracketed.is_empty() || !join.is_inner() {
            flat.push(join.clone());
            continue;
        }
        flat.push(JoinClause::cross(join.table));
        flat.extend(without_inner_brackets(&join.bracketed));
        if let (Some(on), Some(last)) = (&join.on, flat.last_mut()) {
            let both = last.on.take().into_iter().chain([on.clone()]).collect();
            last.on = Some(Expr::new(Kind::And, on.span, both));
        }
    }
    flat
}

impl Builder<'_> {
    /// Afterwards the tables are in scope.
    pub(super) fn from(&mut self, joins: &[JoinClause]) -> Result<Plan> {
        let mut joined = Join::default();
        for join in &without_inner_brackets(joins) {
            let JoinClause { kind, table, on, bracketed, .. } = join;
            let (mut collection, mut scan) = (None, Plan::Scan(*table));
            match &self.program.tables[*table].source {
                _ if !bracketed.is_empty() => {
                    scan = self.from(&[&[JoinClause::cross(*table)], &bracketed[..]].concat())?;
                }
                Source::Rust(_) => {}
                Source::Query(query) => _ = self.query(*query, None)?,
                Source::Nested(rows) => collection = Some(self.lower(rows)?),
            }
            self.scope.tables.insert(*table);
            let on = self.lower_all(on.as_slice())?;
            match (collection, kind) {
                (Some(collection), _) => {
                    joined = joined.unnest(*table, collection, *kind == JoinKind::Left, on)
                }
                (None, JoinKind::Inner | JoinKind::Left) => joined.add(scan, *kind, on),
                (None, JoinKind::Right) => {
                    let left = std::mem::replace(&mut joined, Join::of(scan));
                    joined.add(left.into_plan(), JoinKind::Left, on);
                }
                (None, JoinKind::Full) => {
                    let mut full = Join::of(joined.into_plan());
                    full.add(scan, JoinKind::Full, on);
                    joined = Join::of(Plan::Join(full));
                }
            }
        }
        Ok(joined.into_plan())
    }
}
