//! Window functions.

use std::sync::Arc;

use datafusion::arrow::datatypes::DataType::{Decimal128, Float64, Int64, UInt64};
use datafusion::common::ScalarValue;
use datafusion::error::Result;
use datafusion::functions_window::{cume_dist, lead_lag, nth_value, ntile, rank, row_number};
use datafusion::logical_expr::expr::WindowFunction;
use datafusion::logical_expr::{
    Expr, LogicalPlan, LogicalPlanBuilder, SortExpr, WindowFrame, WindowFrameBound,
    WindowFrameUnits, WindowFunctionDefinition, WindowUDF, lit,
};

use super::arithmetic::common_decimal;
use super::term::{MOST_ROWS, contains};
use super::{Aggregate, Aggregation, Call, SortKey, Term, case, group_key, refuse};

pub(crate) struct Frame {
    /// `RANGE` rather than `ROWS`.
    pub(crate) by_value: bool,
    pub(crate) ends: [Bound; 2],
}

pub(crate) enum Bound {
    Unbounded,
    Preceding(Term),
    CurrentRow,
    Following(Term),
}

impl Frame {
    /// The rows up to the current one.
    pub(crate) const RUNNING: Self =
        Self { by_value: false, ends: [Bound::Unbounded, Bound::CurrentRow] };
}

#[derive(Clone, Copy)]
pub(crate) enum Ranking {
    RowNumber,
    Rank,
    DenseRank,
    PercentRank,
    CumeDist,
    /// With the number of buckets.
    Ntile(i64),
}

/// A window in DataFusion's terms.
pub(super) struct Over {
    partition: Vec<Expr>,
    order: Vec<SortExpr>,
    frame: WindowFrame,
}

impl Over {
    pub(super) fn call(&self, function: WindowFunctionDefinition, args: Vec<Expr>) -> Expr {
        let mut call = WindowFunction::new(function, args);
        call.params.partition_by.clone_from(&self.partition);
        call.params.order_by.clone_from(&self.order);
        call.params.window_frame = self.frame.clone();
        call.into()
    }

    pub(super) fn slides(&self) -> bool {
        !self.frame.start_bound.is_unbounded()
    }
}

/// The key of a `RANGE` frame, in a type to which its offsets can be added.
fn measured(key: &Term, offsets: &[&Term]) -> Term {
    let is_small =
        |term: &Term| term.ty.is_integer() && contains(&(-1 << 61..=1 << 61), &term.range());
    let all = || offsets.iter().copied().chain([key]);
    let ty = match &key.ty {
        ty if ty.is_temporal() || ty.is_floating() => return key.clone(),
        ty if ty.is_decimal() => {
            let wide = Term::new(lit(0), Decimal128(38, 9), false);
            common_decimal(key, &wide)
        }
        _ if all().any(|term| term.ty.is_floating()) => Float64,
        _ if all().all(is_small) => Int64,
        _ => Decimal128(38, 0),
    };
    Term::of(key.widened(&ty), ty, &[key])
}

fn offset(offset: &Term, key: Option<&Term>) -> Result<ScalarValue> {
    let value =
        key.map_or(offset.clone(), |key| offset.beside(&key.ty)).constant("a frame's offset")?;
    let is_valid = match &value {
        ScalarValue::IntervalMonthDayNano(Some(length)) => {
            length.months >= 0 && length.days >= 0 && length.nanoseconds >= 0
        }
        _ => matches!(value.cast_to(&Float64), Ok(ScalarValue::Float64(Some(0.0..)))),
    };
    match key {
        _ if !is_valid => refuse(format_args!("a frame whose offset is {value}")),
        Some(key) if key.ty.is_temporal() => Ok(value),
        Some(key) => value.cast_to(&key.ty),
        None => Ok(offset.constant_integer("")?.map(|rows| rows.min(MOST_ROWS) as u64).into()),
    }
}

/// Collects the calls over one window.
pub(crate) struct Window(Aggregation);

impl Window {
    pub(crate) fn new(partition: &[Term], order: &[SortKey], frame: &Frame) -> Result<Self> {
        let (mut calls, mut order) = (Aggregation::default(), order.to_vec());
        let offsets = Vec::from_iter(frame.ends.iter().filter_map(|end| match end {
            Bound::Preceding(offset) | Bound::Following(offset) => Some(offset),
            _ => None,
        }));
        if let ([key], true) = (&mut order[..], frame.by_value && !offsets.is_empty()) {
            key.term = measured(&key.term, &offsets);
        }
        let key = order.first().map(|key| &key.term).filter(|_| frame.by_value);
        let bound = |at: usize, unbounded: fn(ScalarValue) -> WindowFrameBound| {
            Result::<_>::Ok(match &frame.ends[at] {
                Bound::Unbounded => unbounded(ScalarValue::UInt64(None)),
                // Without an order, all rows tie.
                _ if frame.by_value && order.is_empty() => unbounded(ScalarValue::UInt64(None)),
                Bound::Preceding(rows) => WindowFrameBound::Preceding(offset(rows, key)?),
                Bound::CurrentRow => WindowFrameBound::CurrentRow,
                Bound::Following(rows) => WindowFrameBound::Following(offset(rows, key)?),
            })
        };
        let units = if key.is_some() { WindowFrameUnits::Range } else { WindowFrameUnits::Rows };
        let frame = WindowFrame::new_bounds(
            units,
            bound(0, WindowFrameBound::Preceding)?,
            bound(1, WindowFrameBound::Following)?,
        );
        // A cluster forgets between its stages that a column is a copy of another, and so is sorted.
        let mut column =
            |key| if matches!(key, Expr::Column(_)) { key } else { calls.inputs.add(key) };
        let partition = partition.iter().map(|key| column(group_key(key).checked())).collect();
        let stored = |key: SortExpr| SortExpr { expr: column(key.expr), ..key };
        let order = order.iter().map(SortKey::to_expr).map(stored).collect();
        calls.over = Some(Over { partition, order, frame });
        Ok(Self(calls))
    }

    fn call(&mut self, function: Arc<WindowUDF>, args: Vec<Expr>) -> Expr {
        let over = self.0.over.as_ref().expect("a window has keys and a frame");
        self.0.column_of(over.call(function.into(), args))
    }

    pub(crate) fn aggregate(&mut self, aggregate: Aggregate, call: Call) -> Result<Term> {
        self.0.add(aggregate, call)
    }

    pub(crate) fn rank(&mut self, ranking: Ranking) -> Term {
        let (function, args, ty) = match ranking {
            Ranking::RowNumber => (row_number::row_number_udwf(), vec![], UInt64),
            Ranking::Rank => (rank::rank_udwf(), vec![], UInt64),
            Ranking::DenseRank => (rank::dense_rank_udwf(), vec![], UInt64),
            Ranking::PercentRank => (rank::percent_rank_udwf(), vec![], Float64),
            Ranking::CumeDist => (cume_dist::cume_dist_udwf(), vec![], Float64),
            Ranking::Ntile(buckets) => (ntile::ntile_udwf(), vec![lit(buckets)], UInt64),
        };
        let bounds = (ty == UInt64).then_some(1..=MOST_ROWS);
        Term { bounds, ..Term::new(self.call(function, args), ty, false) }
    }

    /// `value` of the one row that `function` finds, or null.
    fn of_one_row(&mut self, function: &Arc<WindowUDF>, value: &Term, rest: &[Expr]) -> Term {
        let mut read = |expr| {
            let args = [&[self.0.inputs.add(expr)], rest].concat();
            self.call(function.clone(), args)
        };
        let value = value.or_typed(&Int64);
        Term {
            failures: value.failures.through(&mut read),
            ..value.with_expr(read(value.unchecked())).nullable()
        }
    }

    /// `FIRST_VALUE`, or else `LAST_VALUE`.
    pub(crate) fn outermost(&mut self, value: &Term, first: bool) -> Term {
        let function =
            if first { nth_value::first_value_udwf() } else { nth_value::last_value_udwf() };
        self.of_one_row(&function, value, &[])
    }

    /// `value` of the row that lies `ahead` rows further on, else `default` of the current row.
    pub(crate) fn neighbour(
        &mut self,
        value: &Term,
        ahead: i128,
        default: Option<&Term>,
        text: &str,
    ) -> Result<Term> {
        let function = if ahead < 0 { lead_lag::lag_udwf() } else { lead_lag::lead_udwf() };
        let distance = [lit(ahead.abs().min(MOST_ROWS) as i64)];
        let found =
            if ahead == 0 { value.clone() } else { self.of_one_row(&function, value, &distance) };
        let Some(default) = default.filter(|_| ahead != 0) else { return Ok(found) };
        let exists = self.of_one_row(&function, &Term::literal(true.into()), &distance);
        case(&[exists], &[found, default.clone()], text)
    }

    /// `input` with the results beside its own columns.
    pub(crate) fn build(self, input: LogicalPlan) -> Result<LogicalPlan> {
        if self.0.calls.is_empty() {
            return Ok(input);
        }
        let calls = self.0.calls.into_iter().map(|(call, name)| call.alias(name));
        LogicalPlanBuilder::from(self.0.inputs.append_to(input)?).window(calls)?.build()
    }
}
