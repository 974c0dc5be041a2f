//! Conditions: as three-valued `Truth`s, and as the `bool`s that filters need.

use proc_macro2::{Ident, Span, TokenStream};

use super::value::demand;
use super::{Mode, Printer, names, pair_up};
use crate::ast::{Comparison, Expr, Kind};
use crate::error::Result;

/// `a OR b OR ..` if `decisive`, else `AND`, with every operand evaluated.
fn connect(decisive: bool, truths: &[TokenStream]) -> TokenStream {
    pair_up(truths, &|left, right| q!(__kq::connect(#decisive, #left, __kq::Some(#right))))
        .unwrap_or_else(|| q!(__kq::plain(!#decisive)))
}

impl Printer<'_> {
    /// Whether `expr` is known to be `wanted`.
    pub(super) fn holds(&mut self, expr: &Expr, wanted: bool) -> Result<TokenStream> {
        let span = expr.span;
        match &expr.kind {
            Kind::Not => return self.holds(&expr.args[0], !wanted),
            Kind::And | Kind::Or => {
                let tests = expr
                    .args
                    .iter()
                    .map(|arg| self.holds(arg, wanted))
                    .collect::<Result<Vec<_>>>()?;
                let all = matches!(expr.kind, Kind::And) == wanted;
                return Ok(if all { q!((#(#tests)&&*)) } else { q!((#(#tests)||*)) });
            }
            _ => {}
        }
        let truth = self.condition(expr)?;
        Ok(q_at!(span=> __kq::is(#wanted, &#truth)))
    }

    /// Any expression that has to be a condition.
    fn condition(&mut self, expr: &Expr) -> Result<TokenStream> {
        let value = self.value(expr, Mode::Peek)?;
        Ok(match expr.kind {
            Kind::Null => q_at!(expr.span=> __kq::unknown()),
            Kind::Compare(_) => value,
            _ => q_at!(expr.span=> __kq::truth(#value)),
        })
    }

    /// Compares the `Val` that `left` refers to with `right`.
    pub(super) fn compare_with(
        &mut self,
        left: &TokenStream,
        op: Comparison,
        right: &Expr,
        span: Span,
    ) -> Result<TokenStream> {
        if matches!(right.kind, Kind::Null) {
            return Ok(q_at!(span=> { let _ = #left; __kq::unknown() }));
        }
        let (op, right) = (Ident::new(&format!("{op:?}"), span), self.side(right)?);
        Ok(q_at!(span=> __kq::compare(__kq::#op, (#left, &#right))))
    }

    /// The expressions that are conditions by their form.
    pub(super) fn truth(&mut self, expr: &Expr) -> Result<TokenStream> {
        let (span, args) = (expr.span, &expr.args[..]);
        let subject = q_at!(span=> &__subject);
        let test = match &expr.kind {
            Kind::And | Kind::Or => return self.connected(matches!(expr.kind, Kind::Or), args),
            Kind::Not => {
                let truth = self.condition(&args[0])?;
                return Ok(q_at!(span=> __kq::not(#truth)));
            }
            Kind::IsNull => q_at!(span=> __kq::is_null(#subject)),
            Kind::NotDistinct => {
                let other = self.side(&args[1])?;
                q_at!(span=> __kq::not_distinct((#subject, &#other)))
            }
            Kind::InList if args.len() == 1 => return Ok(q_at!(span=> __kq::plain(false))),
            _ if matches!(args[0].kind, Kind::Null) => return Ok(q_at!(span=> __kq::unknown())),
            Kind::Compare(op) => {
                let left = self.side(&args[0])?;
                return self.compare_with(&q_at!(span=> &#left), *op, &args[1], span);
            }
            Kind::Between => {
                let low = self.compare_with(&subject, Comparison::AtLeast, &args[1], span)?;
                connect(
                    false,
                    &[low, self.compare_with(&subject, Comparison::AtMost, &args[2], span)?],
                )
            }
            Kind::InList => {
                let equal =
                    |item: &Expr| self.compare_with(&subject, Comparison::Equal, item, item.span);
                connect(true, &args[1..].iter().map(equal).collect::<Result<Vec<_>>>()?)
            }
            Kind::InCollection => self.in_collection(&args[1], &subject)?,
            Kind::Like { .. } if matches!(args[1].kind, Kind::Null) => {
                q_at!(span=> __kq::unknown())
            }
            Kind::Like { ignore_case, escape } => {
                let escape = escape.map_or(q!(__kq::None), |escape| q!(__kq::Some(#escape)));
                let prepare = |printer: &mut Self| {
                    let text = demand("textual", &args[1], printer.value(&args[1], Mode::Peek)?);
                    Ok(q_at!(args[1].span=> __kq::pattern(#text, #escape, #ignore_case)))
                };
                let pattern = if args[1].is_constant() {
                    let name = self.fresh("pattern");
                    self.prepared(name, &args[1], prepare)?
                } else {
                    prepare(self).map(|pattern| q!(&#pattern))?
                };
                let text = demand("textual", &args[0], q_at!(args[0].span=> __subject));
                q_at!(span=> __kq::like(#text, #pattern))
            }
            _ => unreachable!("`value` handles every other kind"),
        };
        let value = match expr.kind {
            Kind::Between | Kind::InList => self.side(&args[0])?,
            _ => self.value(&args[0], Mode::Peek)?,
        };
        Ok(q_at!(span=> match #value { __subject => #test }))
    }

    /// `AND` or `OR` as a value. The right side is skipped where the left decides.
    fn connected(&mut self, decisive: bool, args: &[Expr]) -> Result<TokenStream> {
        if let [only] = args {
            return self.condition(only);
        }
        let (left, right) = args.split_at(args.len() / 2);
        let (left, right) = (self.connected(decisive, left)?, self.connected(decisive, right)?);
        Ok(q!(match #left {
            __left => {
                let __right = if __kq::is(#decisive, &__left) { __kq::None } else { __kq::Some(#right) };
                __kq::connect(#decisive, __left, __right)
            }
        }))
    }

    fn in_collection(&mut self, collection: &Expr, subject: &TokenStream) -> Result<TokenStream> {
        let span = collection.span;
        if let Some(list) = self.value_list(collection)? {
            return Ok(
                q_at!(span=> __kq::is_listed(#subject, #list, __kq::hashing(#subject).hasher())),
            );
        }
        let elements = self.elements(collection)?;
        let equal = q_at!(span=> __kq::compare(__kq::Equal, (#subject, &__kq::probe(__element).peek(__element))));
        Ok(q_at!(span=> __kq::any(#elements.map(|__element| #equal))))
    }

    /// A reference to the prepared list for `value IN collection`, if the collection reads no row.
    pub(super) fn value_list(&mut self, collection: &Expr) -> Result<Option<TokenStream>> {
        let Some(rust) = collection.as_fragment().filter(|rust| rust.uses.is_empty()) else {
            return Ok(None);
        };
        let prepare = |printer: &mut Self| {
            let reference = printer.constant(&rust, collection.span);
            let live = printer.program.live.map(|_| q!(live::));
            Ok(q_at!(collection.span=> __kq::#live value_list(#reference)))
        };
        self.prepared(names::numbered("list", rust.id), collection, prepare).map(Some)
    }
}
