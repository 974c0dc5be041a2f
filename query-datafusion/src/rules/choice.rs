//! `CASE`, `COALESCE` and their kin, and the one type that their branches come to.

use datafusion::arrow::datatypes::DataType::{self, Float32, Float64, Int64};
use datafusion::error::Result;
use datafusion::functions::expr_fn;
use datafusion::logical_expr::{Expr, Operator, lit};
use keyquery::__private::sql::portable::Failure;

use super::arithmetic::common_decimal;
use super::failure::{Failures, when};
use super::keys::{ordered, unordered};
use super::{Term, compare, refuse, time};

fn common_type(a: &Term, b: &Term) -> Result<DataType> {
    // A literal takes the type of what it meets.
    let (a, b) = if a.reading.is_some() && !b.ty.is_null() { (b, a) } else { (a, b) };
    Ok(match (&a.ty, &b.beside(&a.ty).ty) {
        (DataType::Null, other) => other.clone(),
        (x, y) if x == y => x.clone(),
        (x, y) if x.is_string() && y.is_string() => x.clone(),
        (Float32, _) if b.reading.is_some() => Float32,
        (x, y) if x.is_floating() || y.is_floating() => Float64,
        (x, y) if x.is_integer() && y.is_integer() => {
            if b.reading.is_some() && b.fits(x) {
                x.clone()
            } else {
                Int64
            }
        }
        (x, y) if x.is_numeric() && y.is_numeric() => common_decimal(a, &b.beside(x)),
        (x, y) if x.is_temporal() && y.is_temporal() => time::common_type(x, y),
        (x, y) => return refuse(format_args!("a column that holds both {x} and {y}")),
    })
}

/// `values` in the type that they have in common. Each has the bounds and variants of all.
pub(crate) fn unify(values: &[Term], text: &str) -> Result<Vec<Term>> {
    let (literals, typed): (Vec<_>, Vec<_>) =
        values.iter().partition(|value| value.reading.is_some());
    let mut ty = DataType::Null;
    for value in typed.into_iter().chain(literals) {
        ty = common_type(&Term::new(lit(0), ty, true), value)?;
    }
    let convert = |value: &Term| match value.beside(&ty) {
        value if ty.is_integer() && !value.fits(&ty) => {
            value.narrowed(ty.clone(), Failure::Overflow, text)
        }
        value => Term { ty: ty.clone(), ..value.with_expr(value.widened(&ty)) },
    };
    let converted = Vec::from_iter(values.iter().map(convert));
    let ranges = values.iter().zip(&converted).filter(|(value, _)| !value.ty.is_null());
    let bounds = ranges.map(|(_, value)| value.range()).filter(|_| ty.is_integer());
    let bounds = bounds.reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end()));
    let variants = values.iter().find_map(|value| value.variants.clone());
    let shared = |value| Term { bounds: bounds.clone(), variants: variants.clone(), ..value };
    Ok(converted.into_iter().map(shared).collect())
}

/// `values` has one more than `conditions`: the `ELSE`.
pub(crate) fn case(conditions: &[Term], values: &[Term], text: &str) -> Result<Term> {
    let values = unify(values, text)?;
    let (otherwise, chosen) = values.split_last().expect("a CASE has an ELSE");
    let mut failures = otherwise.failures.clone();
    for (condition, value) in conditions.iter().zip(chosen).rev() {
        let holds = condition.truth().unchecked();
        let branches = [value.failures.guarded(&holds), failures.guarded(&holds.is_not_true())];
        failures = [condition.failures.clone()].into_iter().chain(branches).collect();
    }
    let arms =
        conditions.iter().zip(chosen).map(|(test, value)| (test.truth().expr, value.unchecked()));
    let is_nullable = values.iter().any(Term::is_nullable);
    Ok(Term {
        failures,
        is_nullable,
        ..otherwise.with_expr(when(arms, Some(otherwise.unchecked())))
    })
}

pub(crate) fn coalesce(values: &[Term], text: &str) -> Result<Term> {
    let values = unify(values, text)?;
    let failures = values.iter().rev().fold(Failures::default(), |later, value| {
        [value.failures.clone(), later.guarded(&value.unchecked().is_null())].into_iter().collect()
    });
    let first = expr_fn::coalesce(values.iter().map(Term::unchecked).collect());
    Ok(Term {
        failures,
        is_nullable: values.iter().all(Term::is_nullable),
        ..values[0].with_expr(first)
    })
}

pub(crate) fn null_if(value: &Term, other: &Term) -> Result<Term> {
    let equal = compare(Operator::Eq, value, other)?;
    let kept = when([(equal.unchecked().is_not_true(), value.unchecked())], None);
    Ok(Term { failures: equal.failures, ..value.with_expr(kept).nullable() })
}

/// `GREATEST`, or else `LEAST`.
pub(crate) fn extreme(values: &[Term], greatest: bool, text: &str) -> Result<Term> {
    let values = unify(values, text)?;
    let keys: Vec<Expr> = values.iter().map(|value| ordered(value).expr).collect();
    let key = if greatest { expr_fn::greatest(keys) } else { expr_fn::least(keys) };
    let failures = values.iter().map(|value| value.failures.clone()).collect();
    let is_nullable = values.iter().all(Term::is_nullable);
    Ok(Term { failures, is_nullable, ..values[0].with_expr(unordered(key, &values[0])) })
}
