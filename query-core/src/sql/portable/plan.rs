//! The logical plan as constant data. Queries, tables and computed columns go by their numbers.
//!
//! A `&'static str` beside an expression is its text as written, for the message of a failure.

use crate::sql::{Rounding, TimePiece};

pub struct Query {
    pub input: Operator,
    pub columns: &'static [Scalar],
    /// Empty if it selects a table's rows as they are.
    pub names: &'static [&'static str],
    pub order: &'static [Ordered],
    pub limit: Option<Scalar>,
    pub offset: Option<Scalar>,
    /// What it reads of enclosing queries.
    pub outer: &'static [Reference],
}

/// A value of the current row.
pub struct Reference(pub Slot, pub &'static [&'static str]);

#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    Table(usize),
    Computed(usize),
}

pub struct Ordered {
    pub value: Scalar,
    pub descending: bool,
    pub nulls_first: bool,
}

pub enum Operator {
    /// One row without columns.
    Unit,
    Dataset {
        table: usize,
        source: usize,
    },
    Derived {
        table: usize,
        query: usize,
    },
    /// The conditions are tested from left to right.
    Filter(&'static Self, &'static [Scalar]),
    Product(&'static [Self; 2]),
    /// It keeps the rows of the first side, or if `is_full` of both.
    OuterJoin {
        sides: &'static [Self; 2],
        on: &'static [Scalar],
        is_full: bool,
    },
    Aggregate {
        input: &'static Self,
        keys: &'static [(usize, Scalar)],
        calls: &'static [Invocation],
    },
    Window(&'static Self, &'static [Invocation]),
    Set {
        op: SetOperator,
        sides: [usize; 2],
        columns: &'static [usize],
    },
    /// Each row once for each level of a `ROLLUP`. If `has_total`, level 0 always has a group.
    Expand {
        input: &'static Self,
        column: usize,
        levels: usize,
        has_total: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum SetOperator {
    UnionAll,
    Union,
    Intersect,
    Except,
}

/// An aggregate or a window function.
pub struct Invocation {
    pub column: usize,
    /// In lower case.
    pub name: &'static str,
    pub args: &'static [Scalar],
    pub distinct: bool,
    pub filter: Option<Scalar>,
    pub order: &'static [Ordered],
    pub over: Option<WindowClause>,
    pub text: &'static str,
}

pub struct WindowClause {
    pub partition: &'static [Scalar],
    pub order: &'static [Ordered],
    /// `RANGE` rather than `ROWS`.
    pub by_value: bool,
    pub ends: [FrameEnd; 2],
}

pub enum FrameEnd {
    Unbounded,
    Preceding(Scalar),
    CurrentRow,
    Following(Scalar),
}

pub enum Scalar {
    Null,
    Truth(bool),
    Integer(i64),
    /// With its mantissa and its number of places, if a `Decimal` holds it.
    Float(f64, Option<(i128, u32)>),
    /// With the time that it spells, if it does.
    Text(&'static str, Option<Time>),
    Time(Time),
    Interval {
        months: i64,
        days: i64,
        nanos: i64,
    },
    Parameter(usize),
    Read(Reference),
    Apply(Function, &'static [Self], &'static str),
    /// The values are those that are compared with its rows.
    Subquery(SubqueryForm, usize, &'static [Self], &'static str),
}

pub struct Time {
    /// The year, the month and the day.
    pub date: (i32, u32, u32),
    /// The second of the day.
    pub second: u32,
    pub nanos: u32,
    /// The seconds ahead of UTC.
    pub offset: i32,
}

#[derive(Clone, Copy)]
pub enum SubqueryForm {
    Scalar,
    Exists,
    Any(Comparator),
    All(Comparator),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comparator {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy)]
pub enum Function {
    And,
    Or,
    Not,
    IsNull,
    Compare(Comparator),
    NotDistinct,
    Between,
    InList,
    /// The list is the parameter with this number.
    InParameter(usize),
    Like {
        ignore_case: bool,
        escape: Option<char>,
    },
    Case,
    Coalesce,
    NullIf,
    Greatest,
    Least,
    Arithmetic(char),
    Negate,
    Abs,
    Round(Rounding),
    Power,
    Sqrt,
    Text(TextFunction),
    /// With the field or the unit in lower case.
    Extract(&'static str),
    DateTrunc(&'static str),
    /// To the Rust type of this name. `CAST` also reads text, and `as` does not.
    ToNumber {
        ty: &'static str,
        reads_text: bool,
    },
    /// With the precision and the scale.
    ToDecimal(Option<(u8, i8)>),
    ToDate,
    ToChar(&'static [TimePiece]),
}

#[derive(Clone, Copy)]
pub enum TextFunction {
    Upper,
    Lower,
    Length,
    Trim { leading: bool, trailing: bool },
    Substring,
    Pad { leading: bool },
    Left,
    Right,
    SplitPart,
    Replace,
    Position,
    Concat,
    Append,
}
