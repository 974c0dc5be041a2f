//! `MEDIAN` and `QUANTILE`. DataFusion's own keep only six digits of the fraction.
//!
//! The two nearest values are found by their ranks, which a window below the groups gives.

use datafusion::arrow::datatypes::DataType::{Decimal128, Float64, Int64};
use datafusion::error::Result;
use datafusion::functions::expr_fn::{floor, round};
use datafusion::functions_aggregate::{array_agg, first_last, min_max};
use datafusion::functions_nested::expr_fn::{array_element, array_sort};
use datafusion::functions_window::expr_fn::{dense_rank, row_number};
use datafusion::logical_expr::expr::WindowFunction;
use datafusion::logical_expr::{
    Expr, ExprFunctionExt, LogicalPlan, LogicalPlanBuilder, Operator, cast, ident, lit, try_cast,
};

use super::failure::when;
use super::{Aggregation, Term, arithmetic, fresh_name, group_key, refuse};

/// A column whose values are numbered within each group.
pub(super) struct Ranks {
    values: Expr,
    distinct: bool,
    /// The names of the columns with a value's rank from 1, and with the group's last rank.
    rank: String,
    count: String,
}

impl Ranks {
    pub(super) fn append_to(self, input: LogicalPlan, keys: &[Expr]) -> Result<LogicalPlan> {
        let rank = if self.distinct { dense_rank() } else { row_number() };
        let rank = rank
            .partition_by(keys.to_vec())
            .order_by(vec![self.values.clone().sort(true, false)])
            .build()?;
        let of_value = when([(self.values.is_not_null(), ident(&self.rank))], None);
        let mut count = WindowFunction::new(min_max::max_udaf(), vec![of_value]);
        count.params.partition_by = keys.to_vec();
        let ranked = LogicalPlanBuilder::from(input).window([rank.alias(self.rank)])?;
        ranked.window([Expr::from(count).alias(self.count)])?.build()
    }
}

impl Aggregation {
    pub(super) fn quantile(
        &mut self,
        value: &Term,
        fraction: f64,
        distinct: bool,
        text: &str,
    ) -> Result<Term> {
        if !(0.0..=1.0).contains(&fraction) {
            return refuse(format_args!("the quantile {fraction}, which is not in 0.0..=1.0"));
        }
        let ty = if value.ty.is_decimal() { value.ty.clone() } else { Float64 };
        let values = group_key(&Term::of(value.widened(&ty), ty.clone(), &[value]));
        let place = |count: Expr| (cast(count, Float64) - lit(1.0)) * lit(fraction);
        let rank = |count: Expr, offset: i64| cast(floor(place(count)), Int64) + lit(offset);
        let count = self.count(&values, distinct);
        let nearest = if self.over.is_some() {
            let list = self.call(array_agg::array_agg_udaf(), values.expr, false);
            let sorted = array_sort(list, lit("ASC"), lit("NULLS LAST"));
            [1, 2].map(|offset| array_element(sorted.clone(), rank(count.clone(), offset)))
        } else {
            let values = self.inputs.add(values.expr);
            let known =
                self.ranks.iter().position(|own| own.values == values && own.distinct == distinct);
            let ranks = match known {
                Some(at) => self.ranks.remove(at),
                None => {
                    Ranks { values, distinct, rank: fresh_name("rank"), count: fresh_name("count") }
                }
            };
            let mut at = |offset| {
                let is_at = cast(ident(&ranks.rank), Int64).eq(rank(ident(&ranks.count), offset));
                let first = first_last::first_value_udaf().call(vec![ranks.values.clone()]);
                first.filter(is_at).build().map(|call| self.column_of(call))
            };
            let nearest = [at(1)?, at(2)?];
            self.ranks.push(ranks);
            nearest
        };
        let [low, high] = nearest.map(|value| Term::new(value, ty.clone(), true));
        let weight = place(count.clone()) - floor(place(count));
        let is_between = weight.clone().gt(lit(0.0)).and(high.unchecked().not_eq(low.unchecked()));
        let between = if ty.is_decimal() {
            let weight = try_cast(round(vec![weight, lit(9_i64)]), Decimal128(10, 9));
            let weight = Term::new(weight, Decimal128(10, 9), true);
            let distance = arithmetic(Operator::Minus, &high, &low, text)?;
            let step = arithmetic(Operator::Multiply, &distance, &weight, text)?;
            arithmetic(Operator::Plus, &low, &step, text)?
        } else {
            low.with_expr(low.unchecked() * (lit(1.0) - weight.clone()) + high.expr * weight)
        };
        let result = when([(is_between, between.unchecked())], Some(low.widened(&between.ty)));
        Ok(Term::new(result, between.ty, true))
    }
}
