//! Aggregates, each as DataFusion's own calls and an expression that finishes them.
//!
//! That expression also gives the value for no rows where the calls are null, so it may be read on
//! the missing side of an outer join.

use std::sync::Arc;

use datafusion::arrow::datatypes::DataType::{Decimal128, Float64, Int64, UInt64, Utf8};
use datafusion::common::ScalarValue;
use datafusion::error::Result;
use datafusion::functions::expr_fn::{coalesce, nullif};
use datafusion::functions_aggregate::{
    array_agg, count, first_last, min_max, stddev, string_agg, sum, variance,
};
use datafusion::functions_nested::expr_fn::array_sum;
use datafusion::logical_expr::expr::AggregateFunction;
use datafusion::logical_expr::{
    AggregateUDF, Expr, LogicalPlan, LogicalPlanBuilder, Operator, SortExpr, cast, ident, lit,
};
use keyquery::__private::sql::portable::Failure;

use super::arithmetic::decimal;
use super::failure::{Failures, when};
use super::keys::{ordered, unordered};
use super::quantile::Ranks;
use super::term::{MOST_ROWS, contains, number, range_of};
use super::window::Over;
use super::{Projection, SortKey, Term, arithmetic, cast_to_text, fresh_name, group_key, refuse};

#[derive(Clone)]
pub(crate) enum Aggregate {
    Count,
    Sum,
    CheckedSum,
    Avg,
    Min,
    Max,
    Median,
    Quantile(f64),
    Variance,
    Stddev,
    List,
    /// With the separator.
    StringAgg(String),
    /// The value of the first row, null or not.
    First,
}

pub(crate) struct Call {
    pub(crate) value: Term,
    pub(crate) distinct: bool,
    pub(crate) filter: Option<Term>,
    pub(crate) order: Vec<SortKey>,
    /// What is aggregated, as written, for the message of a failure.
    pub(crate) text: String,
}

impl Call {
    pub(crate) fn of(value: Term) -> Self {
        let text = value.expr.schema_name().to_string();
        Self { value, distinct: false, filter: None, order: Vec::new(), text }
    }

    /// The argument of `COUNT(*)`.
    pub(crate) fn rows() -> Self {
        Self::of(Term::literal(1_i64.into()))
    }
}

/// Collects the keys and the calls of one aggregate operator, or the calls over one window.
#[derive(Default)]
pub(crate) struct Aggregation {
    pub(super) inputs: Projection,
    keys: Vec<Expr>,
    /// Each with the name of its column.
    pub(super) calls: Vec<(Expr, String)>,
    pub(super) over: Option<Over>,
    pub(super) ranks: Vec<Ranks>,
}

impl Aggregation {
    /// Adds a key, and gives it as it is read from the groups.
    pub(crate) fn key(&mut self, key: &Term) -> Term {
        let key = group_key(key).raising();
        let column = self.inputs.add(key.unchecked());
        if !self.keys.contains(&column) {
            self.keys.push(column.clone());
        }
        key.with_expr(column)
    }

    pub(super) fn column_of(&mut self, call: Expr) -> Expr {
        let at = self.calls.iter().position(|(own, _)| *own == call).unwrap_or_else(|| {
            self.calls.push((call, fresh_name("aggregate")));
            self.calls.len() - 1
        });
        ident(&self.calls[at].1)
    }

    pub(super) fn call(
        &mut self,
        function: Arc<AggregateUDF>,
        value: Expr,
        distinct: bool,
    ) -> Expr {
        // The optimizer breaks a plan in which two windows have the same call.
        let is_count = value == lit(1_i64) && self.over.is_none();
        let value = if is_count { value } else { self.inputs.add(value) };
        let call = match &self.over {
            Some(over) => over.call(function.into(), vec![value]),
            None => Expr::AggregateFunction(AggregateFunction::new_udf(
                function,
                vec![value],
                distinct,
                None,
                Vec::new(),
                None,
            )),
        };
        self.column_of(call)
    }

    /// A call on the rows that `filter` keeps, in order.
    fn ordered_call(
        &mut self,
        function: Arc<AggregateUDF>,
        call: &Call,
        filter: Expr,
        separator: Option<Expr>,
    ) -> Result<Expr> {
        if self.over.is_some() {
            return refuse("LIST, STRING_AGG, FIRST, LAST, MIN_BY or MAX_BY over a window");
        }
        let value = self.inputs.add(call.value.unchecked());
        let mut order = Vec::new();
        for key in call.order.iter().map(SortKey::to_expr) {
            order.push(SortExpr { expr: self.inputs.add(key.expr), ..key });
        }
        if call.distinct && order.iter().any(|key| key.expr != value) {
            return refuse(
                "an aggregate with DISTINCT that is not ordered by the very text or number that it keeps",
            );
        }
        let is_other_text = |(own, _): &(Expr, String)| matches!(own, Expr::AggregateFunction(own) if own.func == function && own.params.order_by != order);
        if separator.is_some() && self.calls.iter().any(is_other_text) {
            return refuse("two STRING_AGGs with different orders in one SELECT");
        }
        let filter = Some(Box::new(self.inputs.add(filter)));
        let args = [value].into_iter().chain(separator).collect();
        let call = AggregateFunction::new_udf(function, args, call.distinct, filter, order, None);
        Ok(self.column_of(Expr::AggregateFunction(call)))
    }

    /// Adds an aggregate, and gives it as it is read from the groups. It fails there if it does on
    /// any row of the group.
    pub(crate) fn add(&mut self, aggregate: Aggregate, mut call: Call) -> Result<Term> {
        if call.distinct && self.over.is_some() {
            return refuse("DISTINCT over a window");
        }
        let filter = call.filter.as_ref().map(Term::truth);
        let read =
            [&mut call.value].into_iter().chain(call.order.iter_mut().map(|key| &mut key.term));
        let mut failures: Failures = read.map(|term| std::mem::take(&mut term.failures)).collect();
        if let Some(filter) = &filter {
            failures =
                [filter.failures.clone(), failures.guarded(&filter.expr)].into_iter().collect();
        }
        call.value =
            if call.distinct { group_key(&call.value) } else { call.value.or_typed(&Int64) };
        let is_kept = filter.map(|filter| filter.expr);
        let is_present =
            call.value.unchecked().is_not_null().and(is_kept.clone().unwrap_or(lit(true)));
        let value = match is_kept.clone() {
            Some(is_kept) => {
                call.value.with_expr(when([(is_kept, call.value.unchecked())], None)).nullable()
            }
            None => call.value.clone(),
        };
        let (distinct, text) = (call.distinct, call.text.clone());
        let result = match aggregate {
            Aggregate::Count => {
                let count = cast(coalesce(vec![self.count(&value, distinct), lit(0_i64)]), UInt64);
                Term { bounds: Some(0..=MOST_ROWS), ..Term::new(count, UInt64, false) }
            }
            Aggregate::Sum => self.sum(&value, distinct, &text)?,
            Aggregate::CheckedSum => {
                let sum = self.sum(&value, distinct, &text)?;
                Term { failures: Default::default(), ..sum.nullable() }
            }
            Aggregate::Avg => self.mean(&value, distinct, &text)?,
            Aggregate::Min | Aggregate::Max => {
                self.extreme(&value, matches!(aggregate, Aggregate::Max))?
            }
            Aggregate::Median => self.quantile(&value, 0.5, distinct, &text)?,
            Aggregate::Quantile(fraction) => self.quantile(&value, fraction, distinct, &text)?,
            Aggregate::Variance | Aggregate::Stddev => {
                if distinct || self.slides() {
                    return refuse(
                        "VARIANCE or STDDEV with DISTINCT, or over a frame whose start moves",
                    );
                }
                let is_root = matches!(aggregate, Aggregate::Stddev);
                let function =
                    if is_root { stddev::stddev_udaf() } else { variance::var_samp_udaf() };
                Term::new(self.call(function, value.widened(&Float64), false), Float64, true)
            }
            Aggregate::List => {
                let list =
                    self.ordered_call(array_agg::array_agg_udaf(), &call, is_present, None)?;
                let empty = ScalarValue::List(ScalarValue::new_list_nullable(&[], &value.ty));
                Term::new(coalesce(vec![list, lit(empty.clone())]), empty.data_type(), false)
            }
            Aggregate::StringAgg(separator) => {
                let call = Call { value: cast_to_text(&call.value, &text)?, ..call };
                let joined = self.ordered_call(
                    string_agg::string_agg_udaf(),
                    &call,
                    is_present,
                    Some(lit(separator)),
                )?;
                Term::new(cast(joined, Utf8), Utf8, true)
            }
            Aggregate::First => {
                let call = Call { distinct: false, ..call };
                let first = self.ordered_call(
                    first_last::first_value_udaf(),
                    &call,
                    is_kept.unwrap_or(lit(true)),
                    None,
                )?;
                value.with_expr(first).nullable()
            }
        };
        let failures = failures.through(|message| self.call(min_max::min_udaf(), message, false));
        Ok(Term { failures: [failures, result.failures].into_iter().collect(), ..result })
    }

    /// Whether rows leave the frame. DataFusion then subtracts them, which floats do not forgive.
    fn slides(&self) -> bool {
        self.over.as_ref().is_some_and(Over::slides)
    }

    pub(super) fn count(&mut self, value: &Term, distinct: bool) -> Expr {
        let counted = if value.is_nullable || distinct { value.unchecked() } else { lit(1_i64) };
        self.call(count::count_udaf(), counted, distinct)
    }

    /// The total in a type that cannot overflow. It is null for no values.
    fn total(&mut self, value: &Term, distinct: bool) -> Result<Term> {
        let mut bounds = None;
        let ty = match &value.ty {
            ty if ty.is_floating() => Float64,
            ty if ty.is_decimal() => decimal(value.digits().0 + 15, value.digits().1),
            ty if ty.is_integer() => {
                let (low, high) = value.range().into_inner();
                let all = low.min(0) * MOST_ROWS..=high.max(0) * MOST_ROWS;
                bounds = Some(all).filter(|all| contains(&range_of(&Int64), all));
                if bounds.is_some() { Int64 } else { Decimal128(38, 0) }
            }
            ty => return refuse(format_args!("a sum of {ty}")),
        };
        let total = match ty == Float64 && self.slides() {
            true => array_sum(self.call(array_agg::array_agg_udaf(), value.widened(&ty), false)),
            false => self.call(sum::sum_udaf(), value.widened(&ty), distinct),
        };
        let total = if ty.is_decimal() { cast(total, ty.clone()) } else { total };
        Ok(Term { bounds, ..Term::new(total, ty, true) })
    }

    fn sum(&mut self, value: &Term, distinct: bool, text: &str) -> Result<Term> {
        let total = self.total(value, distinct)?;
        let or_zero = coalesce(vec![total.unchecked(), number(0, &total.ty)?]);
        let total = Term { is_nullable: false, ..total.with_expr(or_zero) };
        let ty = match &value.ty {
            ty if ty.is_decimal() => return total.within_decimal(Failure::SumOverflow, text),
            ty if ty.is_floating() => ty.clone(),
            ty if ty.is_unsigned_integer() => UInt64,
            _ => Int64,
        };
        Ok(match total.ty.is_decimal() {
            true => total.narrowed(ty, Failure::SumOverflow, text),
            false => Term { ty: ty.clone(), ..total.with_expr(total.widened(&ty)) },
        })
    }

    fn mean(&mut self, value: &Term, distinct: bool, text: &str) -> Result<Term> {
        let (total, count) = (self.total(value, distinct)?, self.count(value, distinct));
        if !value.ty.is_decimal() {
            return Ok(Term::new(total.widened(&Float64) / cast(count, Float64), Float64, true));
        }
        let count = Term {
            bounds: Some(1..=MOST_ROWS),
            ..Term::new(nullif(count, lit(0_i64)), Int64, true)
        };
        arithmetic(Operator::Divide, &total, &count, text)
    }

    fn extreme(&mut self, value: &Term, greatest: bool) -> Result<Term> {
        // DataFusion's `min` of a group's floats depends on where NaN stands, and misses infinity.
        let extreme = if value.ty.is_floating() && self.over.is_none() {
            let order = vec![SortKey { descending: greatest, ..SortKey::ascending(value.clone()) }];
            let call = Call { order, ..Call::of(value.clone()) };
            self.ordered_call(
                first_last::first_value_udaf(),
                &call,
                value.unchecked().is_not_null(),
                None,
            )?
        } else {
            let function = if greatest { min_max::max_udaf() } else { min_max::min_udaf() };
            unordered(self.call(function, ordered(value).expr, false), value)
        };
        Ok(value.with_expr(extreme).nullable())
    }

    /// The groups of `input`. Without keys there is one.
    pub(crate) fn build(mut self, input: LogicalPlan) -> Result<LogicalPlan> {
        if self.keys.is_empty() && self.calls.is_empty() {
            self.call(count::count_udaf(), lit(1_i64), false);
        }
        // The calls are named afterwards, since the optimizer looks only at bare ones.
        let (calls, names): (Vec<_>, Vec<_>) = self.calls.into_iter().unzip();
        let mut rows = self.inputs.build(input)?;
        for ranks in self.ranks {
            rows = ranks.append_to(rows, &self.keys)?;
        }
        let groups = LogicalPlanBuilder::from(rows).aggregate(self.keys.clone(), calls)?;
        let results = groups.schema().columns().into_iter().skip(self.keys.len());
        let named = results.zip(names).map(|(column, name)| Expr::Column(column).alias(name));
        groups.project(self.keys.into_iter().chain(named))?.build()
    }
}
