//! `GROUP BY ROLLUP`, as one aggregate over a copy of each row for each level.
//!
//! ```text
//! aggregate SUM(s.total) by level, CASE WHEN level > 0 THEN s.year END, CASE WHEN level > 1 ..
//!   expand to 3 levels
//!     scan sales s
//! ```
//!
//! A group's level is the number of the keys in `ROLLUP (..)` that it keeps.

use super::build::{Builder, NameScope};
use super::{Named, Plan};
use crate::ast::{Comparison, Expr, Kind, Select};
use crate::error::{Result, fail};

/// The lowest level that keeps `key`, if it is a key.
fn first_level(select: &Select, key: &Expr) -> Option<usize> {
    let at = select.group.iter().position(|own| own.is_alike(key))?;
    Some((at + 1 + select.rolled_up).saturating_sub(select.group.len()))
}

/// `CASE WHEN level >= first THEN kept ELSE otherwise END`.
fn by_level(level: &Expr, first: usize, kept: Expr, otherwise: Expr) -> Expr {
    let (span, operands) = (kept.span, vec![level.clone(), Expr::integer(first, kept.span)]);
    let is_kept = Expr::new(Kind::Compare(Comparison::AtLeast), span, operands);
    Expr::new(Kind::Case, span, vec![is_kept, kept, otherwise])
}

/// The value of `GROUPING(..)`: a bit for each argument, set where that key is left out.
fn grouping(select: &Select, call: &Expr, level: &Expr) -> Result<Expr> {
    let operator = |op, left, right| Expr::new(Kind::Arithmetic(op), call.span, vec![left, right]);
    let bit = |key: &Expr| match first_level(select, key) {
        Some(first) => {
            Ok(by_level(level, first, Expr::integer(0, call.span), Expr::integer(1, call.span)))
        }
        None => fail(key.span, format!("`{key}` is not a key of this ROLLUP")),
    };
    call.args[1..].iter().try_fold(bit(&call.args[0])?, |bits, key| {
        Ok(operator('+', operator('*', bits, Expr::integer(2, call.span)), bit(key)?))
    })
}

fn is_grouping(call: &Expr) -> bool {
    matches!(&call.kind, Kind::Call(call) if call.name == "grouping")
}

impl Builder<'_> {
    /// Afterwards the scope is `outside`, with the keys and the aggregates.
    pub(super) fn rollup(
        &mut self,
        input: Plan,
        select: &Select,
        calls: &[&Expr],
        outside: NameScope,
    ) -> Result<Plan> {
        let (groupings, aggregates): (Vec<_>, Vec<_>) =
            calls.iter().partition(|call| is_grouping(call));
        let (table, span) = (self.new_table(), select.group[0].span);
        let (column, level) = self.new_column(table, "level".into(), span);
        let expand = Plan::Expand {
            input: Box::new(input),
            table,
            column,
            levels: select.rolled_up + 1,
            has_total: select.rolled_up == select.group.len(),
        };
        let mut plan =
            self.aggregate(expand, &Vec::from_iter(&select.group), &aggregates, outside)?;
        let Plan::Aggregate { table, keys, .. } = &mut plan else { unreachable!("it aggregates") };
        for (key, written) in keys.iter_mut().zip(&select.group) {
            if let Some(first @ 1..) = first_level(select, written) {
                key.expr = by_level(&level, first, key.expr.clone(), Expr::leaf(Kind::Null, span));
            }
        }
        let (column, level_of_group) = self.new_column(*table, "level".into(), span);
        keys.insert(0, Named { column, expr: level });
        for call in groupings {
            self.scope.computed.push((call.clone(), grouping(select, call, &level_of_group)?));
        }
        Ok(plan)
    }
}
