//! Lists of conditions that must all hold, tested from left to right.

use proc_macro2::{Ident, TokenStream};

use super::{Mode, Printer, names, pair_up};
use crate::ast::{Expr, Kind, TableId};
use crate::error::Result;

/// Whether a condition is likely to be a comparison of numbers, which costs less than a branch.
pub fn is_quick(condition: &Expr) -> bool {
    let is_plain = |arg: &Expr| match arg.kind {
        Kind::Text(_) => false,
        Kind::Column { .. } => true,
        _ => arg.is_literal() || arg.as_fragment().is_some_and(|rust| rust.uses.is_empty()),
    };
    matches!(condition.kind, Kind::Compare(_) | Kind::Between | Kind::IsNull)
        && condition.args.iter().all(is_plain)
}

/// The column that a condition starts by testing as text, itself or through a method.
pub fn first_text(condition: &Expr) -> Option<&Expr> {
    let is_text = |other: &Expr| matches!(other.kind, Kind::Text(_));
    let (first, rest) = condition.args.split_first()?;
    let text = if let Kind::Method(_) = first.kind { &first.args[0] } else { first };
    let is_column = matches!(text.kind, Kind::Column { .. });
    match condition.kind {
        Kind::And | Kind::Or | Kind::Not => first_text(first),
        Kind::Like { .. } if is_column => Some(text),
        Kind::Compare(_) | Kind::InList if is_column && rest.iter().any(is_text) => Some(text),
        _ => None,
    }
}

fn runs(conditions: &[Expr]) -> impl Iterator<Item = &[Expr]> {
    conditions.chunk_by(|a, b| is_quick(a) && is_quick(b))
}

/// The runs of `conditions` that are each tested in one pass over a block. A test that fails keeps
/// its row, which later conditions must not see, so they join it.
pub fn passes(conditions: &[Expr]) -> impl Iterator<Item = &[Expr]> {
    let (safe, fallible) =
        conditions.split_at(conditions.iter().take_while(|test| !test.can_fail()).count());
    runs(safe).chain(Some(fallible).filter(|rest| !rest.is_empty()))
}

/// The predicate that all of `predicates` make.
pub fn both(predicates: &[TokenStream]) -> TokenStream {
    pair_up(predicates, &|left, right| q!(__kq::both(#left, #right)))
        .unwrap_or_else(|| q!(__kq::Always))
}

impl Printer<'_> {
    /// Whether all of `conditions` are true.
    pub(super) fn all_hold(&mut self, conditions: &[Expr]) -> Result<TokenStream> {
        let tests = runs(conditions).map(|run| self.run_holds(run)).collect::<Result<Vec<_>>>()?;
        Ok(if tests.is_empty() { q!(true) } else { q!(#(#tests)&&*) })
    }

    /// Tests a run without a branch, once the Rust values in it have been computed.
    fn run_holds(&mut self, run: &[Expr]) -> Result<TokenStream> {
        let mut all = self.holds(&run[0], true)?;
        for condition in &run[1..] {
            let lazies: Vec<_> =
                condition.args.iter().filter_map(|arg| self.lazy_constant(arg)).collect();
            let holds = self.holds(condition, true)?;
            all = match &lazies[..] {
                [] => q!(#all & #holds),
                _ => q!((match #all {
                    __earlier => __kq::may_read(#(__kq::OnDemand::is_ready(&#lazies))&&*, __earlier) && __earlier & #holds,
                })),
            };
        }
        Ok(all)
    }

    /// A `Predicate` on the rows of a source. A failure goes into the cell `failure`.
    pub(super) fn predicate(
        &mut self,
        table: TableId,
        conditions: &[Expr],
        failure: Option<&Ident>,
    ) -> Result<TokenStream> {
        let (source, row) = (names::source(table), names::row(table));
        let test = |pass: &[Expr]| {
            let holds = self.all_hold(pass)?;
            Ok(match pass[0].can_fail() {
                true => {
                    q!(__kq::checked(#source.row_type(), &#failure, #[inline(always)] |#row| __kq::Ok(#holds)))
                }
                false if let Some(text) = first_text(&pass[0]) => {
                    let text = self.value(text, Mode::Peek)?;
                    q!(__kq::text_test(#source.row_type(), #[inline(always)] |#row| #holds, |#row| __kq::prefetch_text(&#text)))
                }
                false => q!(__kq::test(#source.row_type(), #[inline(always)] |#row| #holds)),
            })
        };
        Ok(both(&passes(conditions).map(test).collect::<Result<Vec<_>>>()?))
    }
}
