//! Keeps comparisons exact on files whose times are coarser than nanoseconds.
//!
//! DataFusion moves a cast from a column to the literal beside it, so that the scan can use its
//! statistics, and drops the literal's last digits on the way. This rule runs first:
//!
//! ```text
//! CAST(seconds AS nanoseconds) >= 1.5 s    becomes    CAST(seconds AS nanoseconds) > 1 s
//! ```

use datafusion::arrow::datatypes::{DataType, TimeUnit};
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{DFSchema, ScalarValue};
use datafusion::error::Result;
use datafusion::logical_expr::expr_rewriter::NamePreserver;
use datafusion::logical_expr::utils::merge_schema;
use datafusion::logical_expr::{BinaryExpr, Expr, ExprSchemable, LogicalPlan, Operator, lit};
use datafusion::optimizer::{ApplyOrder, OptimizerConfig, OptimizerRule};

#[derive(Debug)]
pub(crate) struct RoundTimeLiterals;

impl OptimizerRule for RoundTimeLiterals {
    fn name(&self) -> &str {
        "round_time_literals"
    }

    fn apply_order(&self) -> Option<ApplyOrder> {
        Some(ApplyOrder::BottomUp)
    }

    fn rewrite(
        &self,
        plan: LogicalPlan,
        _: &dyn OptimizerConfig,
    ) -> Result<Transformed<LogicalPlan>> {
        let schema = match &plan {
            LogicalPlan::TableScan(scan) => {
                DFSchema::try_from_qualified_schema(scan.table_name.clone(), &scan.source.schema())?
            }
            _ => merge_schema(&plan.inputs()),
        };
        let round =
            |expr| Ok(rounded(&expr, &schema).map_or(Transformed::no(expr), Transformed::yes));
        let names = NamePreserver::new(&plan);
        plan.map_expressions(|expr| {
            let name = names.save(&expr);
            Ok(expr.transform_up(round)?.update_data(|expr| name.restore(expr)))
        })
    }
}

fn rounded(expr: &Expr, schema: &DFSchema) -> Option<Expr> {
    match expr {
        Expr::BinaryExpr(BinaryExpr { left, op, right }) => {
            compare(left, *op, right, schema).or_else(|| compare(right, op.swap()?, left, schema))
        }
        Expr::InList(test) => {
            let mut test = test.clone();
            let count = test.list.len();
            test.list.retain(|value| floor(&test.expr, value, schema).is_none());
            match test.list.len() {
                0 => Some(equals_nothing(&test.expr, test.negated)),
                left => (left < count).then_some(Expr::InList(test)),
            }
        }
        _ => None,
    }
}

fn compare(time: &Expr, op: Operator, literal: &Expr, schema: &DFSchema) -> Option<Expr> {
    let floor = floor(time, literal, schema)?;
    match op {
        Operator::Gt | Operator::GtEq => Some(time.clone().gt(floor)),
        Operator::Lt | Operator::LtEq => Some(time.clone().lt_eq(floor)),
        Operator::Eq | Operator::NotEq => Some(equals_nothing(time, op == Operator::NotEq)),
        Operator::IsDistinctFrom => Some(lit(true)),
        Operator::IsNotDistinctFrom => Some(lit(false)),
        _ => None,
    }
}

/// It is unknown for a null, as any comparison is.
fn equals_nothing(time: &Expr, negated: bool) -> Expr {
    if negated { time.clone().eq(time.clone()) } else { time.clone().not_eq(time.clone()) }
}

/// The last value before `literal` that the cast `time` can have, unless it can have that itself.
fn floor(time: &Expr, literal: &Expr, schema: &DFSchema) -> Option<Expr> {
    let (Expr::Cast(cast), Expr::Literal(ScalarValue::TimestampNanosecond(Some(nanos), zone), _)) =
        (time, literal)
    else {
        return None;
    };
    let step = match cast.expr.get_type(schema).ok()? {
        DataType::Timestamp(TimeUnit::Second, _) => 1_000_000_000,
        DataType::Timestamp(TimeUnit::Millisecond, _) => 1_000_000,
        DataType::Timestamp(TimeUnit::Microsecond, _) => 1_000,
        _ => return None,
    };
    let floor = nanos.checked_sub(nanos.rem_euclid(step)).filter(|floor| floor != nanos)?;
    Some(lit(ScalarValue::TimestampNanosecond(Some(floor), zone.clone())))
}
