//! Keeps NaN in a Parquet column whose other floats are all the same.
//!
//! Statistics leave NaN out. Where a file's least and greatest value are equal, DataFusion does not
//! read the column but repeats that value. A query of such a file therefore runs without them.

use datafusion::arrow::array::{ArrayRef, AsArray};
use datafusion::arrow::compute::cast;
use datafusion::arrow::datatypes::{DataType, Float64Type};
use datafusion::common::tree_node::TreeNode;
use datafusion::logical_expr::LogicalPlan;

use crate::Result;

/// The name of a scan that has such a file.
pub(super) const TABLE: &str = "files_with_a_lone_float";

/// `extremes` are the least and the greatest values of a column's row groups.
pub(super) fn is_lone_float(extremes: &[ArrayRef]) -> bool {
    let floats = extremes.iter().filter(|values| values.data_type().is_floating());
    let floats = Vec::from_iter(floats.filter_map(|values| cast(values, &DataType::Float64).ok()));
    let mut bits = floats
        .iter()
        .flat_map(|values| values.as_primitive::<Float64Type>())
        .flatten()
        .map(f64::to_bits);
    bits.next().is_some_and(|first| bits.all(|other| other == first))
}

pub(crate) fn reads_lone_float(plan: &LogicalPlan) -> Result<bool> {
    Ok(plan.exists(|node| {
        Ok(matches!(node, LogicalPlan::TableScan(scan) if scan.table_name.table() == TABLE))
    })?)
}
