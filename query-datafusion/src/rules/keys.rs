//! The values by which rows are sorted and grouped.

use datafusion::arrow::datatypes::DataType;
use datafusion::common::ScalarValue;
use datafusion::error::Result;
use datafusion::functions::expr_fn::{coalesce, isnan};
use datafusion::logical_expr::{Expr, SortExpr, cast, lit};

use super::Term;
use super::failure::when;

#[derive(Clone)]
pub(crate) struct SortKey {
    pub(crate) term: Term,
    pub(crate) descending: bool,
    pub(crate) nulls_first: bool,
}

impl SortKey {
    pub(crate) fn ascending(term: Term) -> Self {
        Self { term, descending: false, nulls_first: false }
    }

    pub(crate) fn to_expr(&self) -> SortExpr {
        sort_key(&self.term, self.descending, self.nulls_first)
    }
}

pub(super) fn float(value: f64, ty: &DataType) -> Expr {
    if *ty == DataType::Float32 { lit(value as f32) } else { lit(value) }
}

/// `term` with one NaN and one zero, so that equal keys have equal bits.
pub(crate) fn group_key(term: &Term) -> Term {
    if !term.ty.is_floating() {
        return term.or_typed(&DataType::Boolean);
    }
    let nan = (isnan(term.unchecked()), float(f64::NAN, &term.ty));
    term.with_expr(when([nan], Some(term.unchecked() + float(0.0, &term.ty))))
}

/// Whether two values of one type are in one group. It can be the key of a hash join.
///
/// It avoids `IS NOT DISTINCT FROM`: the optimizer merges a join on that with its neighbours, and
/// all of them then treat nulls alike.
pub(crate) fn same_group(a: &Term, b: &Term) -> Result<Term> {
    let (a, b) = (group_key(a), group_key(b));
    let is_nullable = a.is_nullable != b.is_nullable;
    if !a.is_nullable || !b.is_nullable {
        return Ok(Term::new(a.expr.eq(b.expr), DataType::Boolean, is_nullable));
    }
    let filler = lit(ScalarValue::new_default(&a.ty)?);
    let filled = |side: &Term| coalesce(vec![side.unchecked(), filler.clone()]);
    let same = filled(&a).eq(filled(&b)).and(a.expr.is_null().eq(b.expr.is_null()));
    Ok(Term::new(same, DataType::Boolean, is_nullable))
}

/// A value that DataFusion orders as Rust orders `term`: for an enum, its variant's position.
pub(super) fn ordered(term: &Term) -> Term {
    let Some(variants) = &term.variants else { return group_key(term) };
    let arm = |(name, position)| (term.unchecked().eq(lit(name)), lit(position));
    Term::of(when(variants.lines().zip(0_i64..).map(arm), None), DataType::Int64, &[term])
}

/// The value of the type of `like` that [`ordered`] turns into `key`.
pub(super) fn unordered(key: Expr, like: &Term) -> Expr {
    let Some(variants) = &like.variants else { return key };
    let arm = |(name, position)| (key.clone().eq(lit(position)), lit(name));
    cast(when(variants.lines().zip(0_i64..).map(arm), None), like.ty.clone())
}

pub(crate) fn sort_key(term: &Term, descending: bool, nulls_first: bool) -> SortExpr {
    ordered(term).checked().sort(!descending, nulls_first)
}
