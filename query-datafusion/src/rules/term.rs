//! An expression, with what the rules know about its values.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use datafusion::arrow::datatypes::{DataType, Field};
use datafusion::common::{DFSchema, ScalarValue};
use datafusion::error::Result;
use datafusion::logical_expr::simplify::SimplifyContext;
use datafusion::logical_expr::{Expr, LogicalPlan, LogicalPlanBuilder, cast, ident, lit, try_cast};
use datafusion::optimizer::simplify_expressions::ExprSimplifier;

use super::failure::Failures;
use super::refuse;
use crate::record::VARIANTS;

/// No query meets more rows than this, so counts and sums of small integers cannot overflow.
pub(super) const MOST_ROWS: i128 = 1 << 47;

/// A Rust type that is stored as another, and so does not cast as that does.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Disguise {
    Char,
    /// A newtype or an enum.
    OwnType,
}

#[derive(Clone)]
pub(crate) struct Term {
    /// It never fails. Where one of `failures` holds, its value means nothing.
    pub(super) expr: Expr,
    pub(super) ty: DataType,
    pub(super) is_nullable: bool,
    pub(super) failures: Failures,
    /// Narrower bounds than its integer type has. Arithmetic within them needs no check.
    pub(super) bounds: Option<RangeInclusive<i128>>,
    pub(super) variants: Option<Arc<str>>,
    pub(super) disguise: Option<Disguise>,
    /// What a literal becomes beside a decimal, or beside a time. Only literals have one.
    pub(super) reading: Option<ScalarValue>,
}

impl Term {
    pub(crate) fn new(expr: Expr, ty: DataType, is_nullable: bool) -> Self {
        let (failures, bounds, variants, disguise, reading) = Default::default();
        Self { expr, ty, is_nullable, failures, bounds, variants, disguise, reading }
    }

    pub(crate) fn column(expr: Expr, field: &Field) -> Self {
        let variants = field.metadata().get(VARIANTS).map(|names| names.as_str().into());
        Self { variants, ..Self::new(expr, field.data_type().clone(), field.is_nullable()) }
    }

    pub(crate) fn literal(value: ScalarValue) -> Self {
        let bounds = integer(&value).map(|number| number..=number);
        Self { bounds, ..Self::new(lit(value.clone()), value.data_type(), value.is_null()) }
    }

    /// A literal without a type of its own, which is `reading` beside a decimal or a time.
    pub(crate) fn untyped(value: ScalarValue, reading: ScalarValue) -> Self {
        Self { reading: Some(reading), ..Self::literal(value) }
    }

    /// A value that is computed from `operands`: null if one is, and failing where one does.
    pub(super) fn of(expr: Expr, ty: DataType, operands: &[&Self]) -> Self {
        let is_nullable = operands.iter().any(|operand| operand.is_nullable);
        let failures = operands.iter().map(|operand| operand.failures.clone()).collect();
        Self { failures, ..Self::new(expr, ty, is_nullable) }
    }

    /// A value of the same type.
    pub(crate) fn with_expr(&self, expr: Expr) -> Self {
        Self { expr, reading: None, ..self.clone() }
    }

    /// The same, on the side of an outer join that may be missing.
    pub(crate) fn nullable(self) -> Self {
        Self { is_nullable: true, ..self }
    }

    /// The same, ordered as an enum with these [`VARIANTS`] if there are any.
    pub(crate) fn with_variants(self, variants: Option<&str>) -> Self {
        Self { variants: variants.map(Arc::from).or(self.variants), ..self }
    }

    pub(crate) fn disguised(self, disguise: Option<Disguise>) -> Self {
        Self { disguise, ..self }
    }

    pub(crate) fn data_type(&self) -> &DataType {
        &self.ty
    }

    pub(crate) fn is_nullable(&self) -> bool {
        self.is_nullable
    }

    /// The value without its failures.
    pub(crate) fn unchecked(&self) -> Expr {
        self.expr.clone()
    }

    pub(super) fn as_literal(&self) -> Option<&ScalarValue> {
        self.expr.as_literal()
    }

    /// The value of an expression that reads no row. `what` names it, for the refusal of any other.
    pub(crate) fn constant(&self, what: &str) -> Result<ScalarValue> {
        if self.checked().any_column_refs() {
            return refuse(format_args!("{what} that differs from row to row"));
        }
        let evaluate = |expr| -> Result<_> {
            let simplifier = ExprSimplifier::new(SimplifyContext::default());
            match simplifier.simplify(simplifier.coerce(expr, &DFSchema::empty())?)? {
                Expr::Literal(value, _) => Ok(value),
                other => refuse(format_args!("`{other}` as {what}")),
            }
        };
        self.failures.raise_now(evaluate)?;
        evaluate(self.unchecked())
    }

    /// [`constant`](Self::constant) for an integer. `None` is null.
    pub(crate) fn constant_integer(&self, what: &str) -> Result<Option<i128>> {
        Ok(integer(&self.constant(what)?))
    }

    /// The least and the greatest value that an integer can have.
    pub(super) fn range(&self) -> RangeInclusive<i128> {
        self.bounds.clone().unwrap_or_else(|| range_of(&self.ty))
    }

    pub(super) fn fits(&self, ty: &DataType) -> bool {
        contains(&range_of(ty), &self.range())
    }

    /// The expression in a type that holds all its values.
    pub(super) fn widened(&self, ty: &DataType) -> Expr {
        match self.as_literal().map(|value| value.cast_to(ty)) {
            _ if self.ty == *ty => self.unchecked(),
            Some(Ok(value)) => lit(value),
            // The optimizer may apply this to an equal column, of which the bounds say nothing.
            _ if self.ty.is_integer()
                && ty.is_integer()
                && !contains(&range_of(ty), &range_of(&self.ty)) =>
            {
                try_cast(self.unchecked(), ty.clone())
            }
            _ => cast(self.unchecked(), ty.clone()),
        }
    }

    /// Itself, or if it is an untyped `NULL` a null of the type `ty`.
    pub(super) fn or_typed(&self, ty: &DataType) -> Self {
        match self.ty {
            DataType::Null => Self { ty: ty.clone(), ..self.with_expr(self.widened(ty)) },
            _ => self.clone(),
        }
    }

    /// Itself, or if it is a literal what it means beside a value of the type `other`.
    pub(super) fn beside(&self, other: &DataType) -> Self {
        match &self.reading {
            Some(reading)
                if (other.is_decimal() && reading.data_type().is_decimal())
                    || (other.is_temporal() && reading.data_type().is_temporal()) =>
            {
                Self::literal(reading.clone())
            }
            _ => self.or_typed(other),
        }
    }
}

pub(super) fn integer(value: &ScalarValue) -> Option<i128> {
    let integer = Some(value).filter(|value| value.data_type().is_integer())?;
    match integer.cast_to(&DataType::Decimal128(38, 0)) {
        Ok(ScalarValue::Decimal128(number, ..)) => number,
        _ => None,
    }
}

pub(super) fn range_of(ty: &DataType) -> RangeInclusive<i128> {
    let bits = ty.primitive_width().unwrap_or(8).min(8) * 8;
    match ty.is_unsigned_integer() {
        true => 0..=(1 << bits) - 1,
        false => -(1 << (bits - 1))..=(1 << (bits - 1)) - 1,
    }
}

pub(super) fn contains(outer: &RangeInclusive<i128>, inner: &RangeInclusive<i128>) -> bool {
    outer.contains(inner.start()) && outer.contains(inner.end())
}

/// An integer of any size as a literal of the type `ty`.
pub(super) fn number(value: i128, ty: &DataType) -> Result<Expr> {
    Ok(lit(ScalarValue::Decimal128(Some(value), 38, 0).cast_to(ty)?))
}

/// A name that no other column has, so that columns need no qualifier.
pub(crate) fn fresh_name(stem: &str) -> String {
    static COLUMNS: AtomicUsize = AtomicUsize::new(0);
    format!("{stem}_{}", COLUMNS.fetch_add(1, Ordering::Relaxed))
}

/// Collects the columns of a projection, each under a new name.
#[derive(Default)]
pub(crate) struct Projection(Vec<(Expr, String)>);

impl Projection {
    /// The column that holds `expr`.
    pub(crate) fn add(&mut self, expr: Expr) -> Expr {
        if let Some((_, name)) = self.0.iter().find(|(own, _)| *own == expr) {
            return ident(name);
        }
        let name = fresh_name(match &expr {
            Expr::Column(column) => {
                column.name.trim_end_matches(|c: char| c.is_numeric() || c == '_')
            }
            _ => "value",
        });
        self.0.push((expr, name.clone()));
        ident(name)
    }

    /// `term` as it is read above the projection. Its failures wait in a column of their own.
    pub(crate) fn store(&mut self, term: &Term) -> Term {
        let failures = term.failures.through(|message| self.add(message));
        Term { failures, ..term.with_expr(self.add(term.unchecked())) }
    }

    /// The new columns alone.
    pub(crate) fn build(mut self, input: LogicalPlan) -> Result<LogicalPlan> {
        if self.0.is_empty() {
            self.add(lit(true));
        }
        let columns = self.0.into_iter().map(|(expr, name)| expr.alias(name));
        LogicalPlanBuilder::from(input).project(columns)?.build()
    }

    /// The new columns after those of `input`.
    pub(crate) fn append_to(self, input: LogicalPlan) -> Result<LogicalPlan> {
        let own = input.schema().columns().into_iter().map(Expr::Column);
        let columns = own.chain(self.0.into_iter().map(|(expr, name)| expr.alias(name)));
        LogicalPlanBuilder::from(input).project(columns)?.build()
    }
}
