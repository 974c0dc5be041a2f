//! Comparisons: numbers by their exact values, and NaN equal to nothing.
//!
//! A column beside a literal stays as it is where it can, so that the scan can skip by it.

use datafusion::arrow::datatypes::DataType::{self, Boolean, Decimal128, Float32, Float64};
use datafusion::common::ScalarValue;
use datafusion::error::Result;
use datafusion::functions::expr_fn::{abs, isnan, iszero};
use datafusion::logical_expr::{Expr, Operator, binary_expr, lit, try_cast};

use super::arithmetic::common_decimal;
use super::cast::operands;
use super::keys::{float, ordered};
use super::term::contains;
use super::{Term, refuse, same_group, time};

/// The type in which two values that are no floats compare exactly.
fn meeting_type(a: &Term, b: &Term) -> Result<DataType> {
    let (a, b) = if a.as_literal().is_some() { (b, a) } else { (a, b) };
    Ok(match (&a.ty, &b.ty) {
        (x, _) if x.is_nested() => return refuse("a comparison of whole rows or of lists"),
        (x, y) if x == y || (x.is_string() && y.is_string()) => x.clone(),
        (x, y) if x.is_integer() && y.is_integer() => {
            let types = [x.clone(), y.clone(), DataType::Int64];
            types.into_iter().find(|ty| a.fits(ty) && b.fits(ty)).unwrap_or(Decimal128(20, 0))
        }
        (x, _) if b.as_literal().is_some_and(|value| is_exactly(value, x)) => x.clone(),
        (x, y) if x.is_numeric() && y.is_numeric() => common_decimal(a, b),
        (x, y) if x.is_temporal() && y.is_temporal() => time::common_type(x, y),
        (x, y) => return refuse(format_args!("a comparison of {x} with {y}")),
    })
}

fn is_exactly(value: &ScalarValue, ty: &DataType) -> bool {
    let back = value.cast_to(ty).and_then(|cast| cast.cast_to(&value.data_type()));
    value.data_type().is_temporal() == ty.is_temporal() && back.is_ok_and(|back| back == *value)
}

/// `op` is `=`, `<>`, `<`, `<=`, `>` or `>=`.
pub(crate) fn compare(op: Operator, a: &Term, b: &Term) -> Result<Term> {
    let (mut a, mut b) = operands(a, b)?;
    if time::needs_nanoseconds(&a, &b) || time::needs_nanoseconds(&b, &a) {
        (a, b) = (time::nanoseconds(&a)?, time::nanoseconds(&b)?);
    }
    let variants = a.variants.clone().or(b.variants.clone());
    if variants.is_some() && !matches!(op, Operator::Eq | Operator::NotEq) {
        [a, b] = [a, b].map(|side| ordered(&Term { variants: variants.clone(), ..side }));
    }
    let test = if a.ty.is_null() {
        lit(ScalarValue::Boolean(None))
    } else if a.ty.is_floating() || b.ty.is_floating() {
        with_float(op, &a, &b)
    } else {
        let ty = meeting_type(&a, &b)?;
        binary_expr(a.widened(&ty), op, b.widened(&ty))
    };
    Ok(Term::of(test, Boolean, &[&a, &b]))
}

fn with_float(op: Operator, a: &Term, b: &Term) -> Expr {
    let is_exact =
        |side: &Term| !side.ty.is_integer() || contains(&(-1 << 53..=1 << 53), &side.range());
    if is_exact(a) && is_exact(b) {
        let is_single =
            a.ty.is_floating() && b.ty.is_floating() && [&a.ty, &b.ty].contains(&&Float32);
        let ty = if is_single { Float32 } else { Float64 };
        let may_be_nan = [a, b].map(|side| side.ty.is_floating());
        return floats(op, [a.widened(&ty), b.widened(&ty)], may_be_nan, &ty);
    }
    // Rounding keeps the order, so only a tie has to be looked at, and there the float is whole.
    let rounded = |op| {
        let may_be_nan = [a, b].map(|side| side.ty.is_floating());
        floats(op, [a.widened(&Float64), b.widened(&Float64)], may_be_nan, &Float64)
    };
    let whole = |side: &Term| {
        try_cast(
            side.widened(if side.ty == Float32 { &Float64 } else { &side.ty }),
            Decimal128(38, 0),
        )
    };
    let tie = |op| rounded(Operator::Eq).and(binary_expr(whole(a), op, whole(b)));
    match op {
        Operator::Eq => tie(op),
        Operator::NotEq => !tie(Operator::Eq),
        Operator::Lt | Operator::LtEq => rounded(Operator::Lt).or(tie(op)),
        _ => rounded(Operator::Gt).or(tie(op)),
    }
}

/// Two floats of the type `ty`.
fn floats(op: Operator, [a, b]: [Expr; 2], may_be_nan: [bool; 2], ty: &DataType) -> Expr {
    let value = |side: &Expr| match side.as_literal()? {
        ScalarValue::Float32(value) => value.map(f64::from),
        ScalarValue::Float64(value) => *value,
        _ => None,
    };
    if let (Some(_), None, Some(swapped)) = (value(&a), value(&b), op.swap()) {
        return floats(swapped, [b, a], [may_be_nan[1], may_be_nan[0]], ty);
    }
    let zero = float(0.0, ty);
    match (op, value(&b).filter(|value| !value.is_nan())) {
        // A list of values, which the optimizer makes of an `OR`, tells the two zeros apart.
        (Operator::Eq, Some(0.0)) => iszero(a),
        (Operator::NotEq, _) => !floats(Operator::Eq, [a, b], may_be_nan, ty),
        (_, Some(value)) => {
            let test = binary_expr(a.clone(), op, float(value + 0.0, ty));
            // Parquet's statistics leave out NaN, so its test has to show even where it adds nothing.
            if may_be_nan[0] { test.and(!isnan(a)) } else { test }
        }
        (_, None) => {
            let are_numbers = !isnan(abs(a.clone()) + abs(b.clone()));
            binary_expr(a + zero.clone(), op, b + zero).and(are_numbers)
        }
    }
}

/// `IS NOT DISTINCT FROM`.
pub(crate) fn not_distinct(a: &Term, b: &Term) -> Result<Term> {
    let equal = compare(Operator::Eq, a, b)?;
    let same = match equal.unchecked() {
        Expr::BinaryExpr(test)
            if test.op == Operator::Eq
                && [a, b].iter().all(|side| side.ty.is_integer() || side.ty.is_string()) =>
        {
            let ty = meeting_type(&a.beside(&b.ty), &b.beside(&a.ty))?;
            same_group(&Term::new(*test.left, ty.clone(), true), &Term::new(*test.right, ty, true))?
                .expr
        }
        test => test.is_true().or(a.unchecked().is_null().and(b.unchecked().is_null())),
    };
    Ok(Term { is_nullable: false, ..equal.with_expr(same) })
}

pub(crate) fn in_list(value: &Term, list: &[Term]) -> Result<Term> {
    let (mut listed, mut tests) = (Vec::new(), Vec::new());
    for item in list {
        let equal = compare(Operator::Eq, value, item)?;
        match equal.unchecked() {
            Expr::BinaryExpr(test)
                if test.op == Operator::Eq
                    && *test.left == value.expr
                    && !item.is_nullable
                    && item.as_literal().is_some() =>
            {
                listed.push(*test.right);
            }
            _ => tests.push(equal),
        }
    }
    if !listed.is_empty() {
        tests.push(Term::of(value.unchecked().in_list(listed, false), Boolean, &[value]));
    }
    Ok(Term::connect_all(&tests, Term::or).unwrap_or_else(|| Term::literal(false.into())))
}
