//! Turns `EXISTS` and `IN` into joins that mark the outer tuples, and reads the marks in their place.
//!
//! ```text
//! filter NOT EXISTS (SELECT 1 FROM orders o WHERE o.user = u.id)      filter NOT mark
//!   scan users u                                                  =>    mark join on key = u.id
//!                                                                         scan users u
//!                                                                         distinct o.user as key
//!                                                                           scan orders o
//! ```

use proc_macro2::Span;

use super::joins::Split;
use super::{
    Emits, Mark, OnFailure, Operator, Planner, Projection, StageId, Test, has_subquery, unsupported,
};
use crate::ast::{Comparison, Expr, Form, Kind, QueryId, TableId};
use crate::effects::Number;
use crate::error::Result;
use crate::plan::{Limit, Named};

const DEEP_TIE: &str = "a subquery that reads an outer row anywhere but in its own WHERE";

fn apply(kind: Kind, args: &[&Expr]) -> Expr {
    Expr::new(kind, args[0].span, args.iter().copied().cloned().collect())
}

/// Whether a limit leaves a row of any result that has one.
fn keeps_first(limit: &Limit) -> bool {
    let count = limit.count.as_ref().and_then(Expr::folded);
    limit.offset.is_none() && matches!(count, Some(Number::Integer(1..)))
}

impl Planner<'_> {
    /// `expr` with marks in place of its subqueries. `stage` becomes one that has them.
    pub(super) fn marked(&mut self, stage: &mut StageId, expr: &Expr) -> Result<Expr> {
        self.marked_on(std::slice::from_mut(stage), expr, false)
    }

    pub(super) fn marked_all(&mut self, stage: &mut StageId, exprs: &[Expr]) -> Result<Vec<Expr>> {
        exprs.iter().map(|expr| self.marked(stage, expr)).collect()
    }

    pub(super) fn marked_test(&mut self, stage: &mut StageId, test: &Test) -> Result<Test> {
        let mut tests = self.marked_on_sides(std::slice::from_mut(stage), [test.clone()])?;
        Ok(tests.remove(0))
    }

    /// [`marked`](Self::marked) for conditions on the tuples of several stages.
    pub(super) fn marked_on_sides(
        &mut self,
        sides: &mut [StageId],
        tests: impl IntoIterator<Item = Test>,
    ) -> Result<Vec<Test>> {
        let marked = |test: Test| {
            let marked = self.marked_on(sides, &test, true)?;
            Ok(if has_subquery(&test) { Test::new(marked) } else { test })
        };
        tests.into_iter().map(marked).collect()
    }

    /// Where `expr` `is_condition`, unknown is as good as false.
    fn marked_on(
        &mut self,
        sides: &mut [StageId],
        expr: &Expr,
        is_condition: bool,
    ) -> Result<Expr> {
        let is_bound = |table| sides.iter().any(|&side| self.stages[side].tables.contains(table));
        if !expr.tables().iter().all(is_bound) {
            return unsupported(expr.span, DEEP_TIE);
        }
        let is_part = is_condition && matches!(expr.kind, Kind::And | Kind::Or);
        let args = expr.args.iter().map(|arg| self.marked_on(sides, arg, is_part));
        let expr = Expr::new(expr.kind.clone(), expr.span, args.collect::<Result<_>>()?);
        let Kind::Subquery { form, query, .. } = expr.kind else { return Ok(expr) };
        let Some(side) = sides.iter_mut().find(|side| self.binds(**side, &expr)) else {
            return unsupported(
                expr.span,
                "a subquery that reads both sides of a left join or of another subquery",
            );
        };
        match form {
            Form::Exists | Form::In | Form::RowIn => {
                self.subquery(side, query, &expr.args, is_condition, expr.span)
            }
            Form::Scalar => unsupported(expr.span, "a subquery that stands for one value"),
            Form::Quantified { .. } => unsupported(expr.span, "ANY or ALL"),
        }
    }

    /// Whether `query` has a row, or with `values` whether they are one of its rows.
    fn subquery(
        &mut self,
        outer: &mut StageId,
        query: QueryId,
        values: &[Expr],
        is_condition: bool,
        span: Span,
    ) -> Result<Expr> {
        let Projection { limit, columns, order, input } = self.projection(query)?;
        let (inner, tests) = match limit.filter(|limit| !values.is_empty() || !keeps_first(limit)) {
            None => self.unfiltered(input, Vec::new())?,
            Some(_) if !self.plans.queries[&query].outer.is_empty() => {
                return unsupported(span, "a subquery with LIMIT that reads an outer row");
            }
            limit => {
                let rows = self.rows(input)?;
                (self.sorted(rows, order, limit)?.0, Vec::new())
            }
        };
        let mut sides = [*outer, inner];
        let tests = self.marked_on_sides(&mut sides, tests)?;
        let listed = columns.iter().map(|column| self.marked_on(&mut sides, column, false));
        let listed = listed.collect::<Result<Vec<_>>>()?;
        *outer = sides[0];
        let mut mark = |more: Vec<Expr>, null_of| {
            let tests = tests.iter().cloned().chain(more.into_iter().map(Test::new)).collect();
            self.mark(outer, sides[1], tests, null_of, span)
        };
        let pairs: Vec<_> = values.iter().zip(&listed).map(<[_; 2]>::from).collect();
        let equal = |pair: &[&Expr; 2]| apply(Kind::Compare(Comparison::Equal), pair);
        let is_null = |operand: &Expr| apply(Kind::IsNull, &[operand]);
        let mut truths = vec![mark(pairs.iter().map(equal).collect(), None)];
        // It is unknown if some operand is null, and no other pair differs.
        for (at, pair) in pairs.iter().enumerate().filter(|_| !is_condition) {
            for operand in pair {
                let others = pairs[..at].iter().chain(&pairs[at + 1..]).map(|pair| {
                    Expr::new(Kind::Or, span, vec![is_null(pair[0]), is_null(pair[1]), equal(pair)])
                });
                let null_of = (pair.iter().copied().cloned().collect(), sides[1]);
                truths.push(mark(
                    [is_null(operand)].into_iter().chain(others).collect(),
                    Some(null_of),
                ));
            }
        }
        Ok(Expr::new(Kind::Or, span, truths))
    }

    fn new_number(&mut self) -> usize {
        self.number -= 1;
        self.number
    }

    /// Marks each tuple of `outer` that meets `tests` with some tuple of `inner`.
    fn mark(
        &mut self,
        outer: &mut StageId,
        inner: StageId,
        tests: Vec<Test>,
        null_of: Option<(Vec<Expr>, StageId)>,
        span: Span,
    ) -> Expr {
        let mut split = self.split([*outer, inner], tests);
        let is_keyed = |test: &Test| {
            self.key([*outer, inner], test).is_some()
                || self.binds(inner, test)
                || self.binds(*outer, test)
        };
        let inner = if split.pair.iter().all(is_keyed) {
            self.distinct_keys(outer, inner, &mut split)
        } else {
            self.filter(inner, split.right, OnFailure::Keep)
        };
        let number = self.new_number();
        let emits = Emits::Marks(Mark { table: number, column: number, null_of });
        *outer = self.pair_up([*outer, inner], emits, split.left, split.pair);
        computed(number, number, "(subquery)".into(), span)
    }

    /// Reduces the inner side of a subquery that only equalities tie to its different keys, so that
    /// an outer tuple has at most one match. Afterwards `split.pair` reads those keys.
    fn distinct_keys(&mut self, outer: &mut StageId, inner: StageId, split: &mut Split) -> StageId {
        let (table, mut keys, mut pair) = (self.new_number(), Vec::new(), Vec::new());
        let mut own = split.right.clone();
        for test in &split.pair {
            if let Some([left, right]) = self.key([*outer, inner], test) {
                let column = self.new_number();
                let key = computed(table, column, right.to_string(), right.span);
                pair.push(Test::new(Expr::new(test.kind.clone(), test.span, vec![left, key])));
                if right.can_fail() {
                    own.push(Test::new(apply(Kind::Not, &[&apply(Kind::IsNull, &[&right])])));
                }
                keys.push(Named { column, expr: right });
            } else if !self.binds(inner, test) {
                pair.push(test.clone());
            }
        }
        let written = std::mem::replace(&mut split.pair, pair);
        if own.iter().any(|test| test.can_fail()) {
            // The inner tuples that fail have a join of their own, which fails if one has a match.
            let (failing, number) =
                (self.filter(inner, own.clone(), OnFailure::Isolate), self.new_number());
            let emits = Emits::Marks(Mark { table: number, column: number, null_of: None });
            *outer = self.pair_up([*outer, failing], emits, split.left.clone(), written);
        }
        let input = self.filter(inner, own, OnFailure::Drop);
        self.push(Operator::Aggregate {
            input,
            table,
            keys,
            aggregates: Vec::new(),
            is_total: false,
        })
    }
}

fn computed(table: TableId, column: usize, text: String, span: Span) -> Expr {
    Expr::leaf(Kind::Computed { table, column, text }, span)
}
