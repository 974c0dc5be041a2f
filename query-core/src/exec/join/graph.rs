//! What the compiler knows of a join. `query!` prints it as constant data.

use crate::exec::Memory;

/// The inputs of a join, in the order written, and the conditions between them.
pub struct JoinGraph {
    pub inputs: &'static [JoinInput],
    /// In the order written.
    pub conditions: &'static [JoinCondition],
    /// Whether it runs once for each row of an enclosing query, whose values kernels may read.
    pub correlated: bool,
    /// Whether it, or what consumes its rows, runs a user's Rust for a row.
    pub calls_rust: bool,
    /// Whether all that matters is if there is a row.
    pub existence: bool,
    /// The kernel that asks for a text which the consumer will test.
    pub text: Option<usize>,
}

pub struct JoinInput {
    pub name: &'static str,
    pub kind: JoinKind,
    /// The conditions on its rows alone, in the order written.
    pub filters: &'static [InputFilter],
    /// The kernel that knows its indexes, and which of its positions hold a row.
    pub source: usize,
    /// Whether its rows change from one run of a correlated join to the next.
    pub volatile: bool,
    /// Whether its rows are read after they are joined.
    pub is_read: bool,
}

/// How an input is joined to those written before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JoinKind {
    Inner,
    Left,
    /// Only for the second of two inputs.
    Full,
}

#[derive(Clone, Copy)]
pub struct InputFilter {
    pub kernel: usize,
    /// Whether it runs no Rust on the row and no subquery, so that it may be tried on a sample, and
    /// after conditions that are written behind it.
    pub is_movable: bool,
    /// Whether it only compares numbers in the row.
    pub is_cheap: bool,
    pub can_fail: bool,
}

pub struct JoinCondition {
    pub kernel: usize,
    pub inputs: &'static [usize],
    /// The outer-joined input in whose `ON` it stands.
    pub on: Option<usize>,
    pub can_fail: bool,
    /// Whether it runs a subquery for each tuple, and so is worth testing last.
    pub is_costly: bool,
    /// Where it holds, so do all the comparisons of at least one of these branches.
    pub branches: &'static [&'static [JoinComparison]],
}

/// `operands[0] = operands[1]`, or `operands[0] < operands[1]` with or without equality.
pub struct JoinComparison {
    pub kernel: usize,
    pub operands: [JoinOperand; 2],
}

pub struct JoinOperand {
    /// Equal for operands that are the same expression.
    pub id: usize,
    pub inputs: &'static [usize],
    /// Whether it reads a row of an enclosing query.
    pub correlated: bool,
    /// See [`InputFilter::is_movable`].
    pub is_movable: bool,
    /// If it is a column, the kernel that looks for the other operand's values in an index of it.
    pub seek: Option<usize>,
    /// Its source and its fields, if it is a column by which the query joins that source again.
    pub shared_column: Option<&'static str>,
}

impl JoinOperand {
    /// The input whose rows can be indexed by this operand.
    pub(super) fn only_input(&self) -> Option<usize> {
        match *self.inputs {
            [input] if !self.correlated => Some(input),
            _ => None,
        }
    }
}

/// What is known of an input at run time.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The number of positions.
    pub len: usize,
    pub memory: Memory,
    /// Whether its source kernel can find rows through indexes.
    pub is_indexed: bool,
    /// Whether some positions hold no row.
    pub has_holes: bool,
}
