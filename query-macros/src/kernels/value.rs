//! Expressions as `Val`s.

use proc_macro2::{Ident, Literal, TokenStream};

use super::literal::{float_literal, is_float, time_literal, with_digits};
use super::{Mode, Printer, Scope, checked, names};
use crate::ast::{Comparison, Expr, Kind};
use crate::effects::Number;
use crate::error::Result;
use crate::function::Interval;

fn is_untyped(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Integer(_) | Kind::Float(_) | Kind::Null)
}

/// Passes the `value` of `expr` through one of the core's checks, which gives one error, on `expr`,
/// if its type does not suit the clause.
pub fn demand(check: &str, expr: &Expr, value: TokenStream) -> TokenStream {
    let check = Ident::new(check, expr.span);
    q_at!(expr.span=> __kq::#check(#value))
}

impl Printer<'_> {
    pub(super) fn values(&mut self, exprs: &[Expr], mode: Mode) -> Result<Vec<TokenStream>> {
        exprs.iter().map(|expr| self.value(expr, mode)).collect()
    }

    /// Values that rows are grouped, partitioned or joined by.
    pub(super) fn group_keys<'e>(
        &mut self,
        keys: impl IntoIterator<Item = &'e Expr>,
        mode: Mode,
    ) -> Result<Vec<TokenStream>> {
        keys.into_iter().map(|key| Ok(demand("grouped", key, self.value(key, mode)?))).collect()
    }

    /// An expression for the `Val`. If `expr` can fail, it returns the failure from its closure.
    pub(super) fn value(&mut self, expr: &Expr, mode: Mode) -> Result<TokenStream> {
        let (span, args) = (expr.span, &expr.args);
        if let Some(rust) = expr.as_fragment() {
            return Ok(self.rust(&rust, span, mode));
        }
        let text = || expr.to_string();
        Ok(match &expr.kind {
            Kind::Null => q_at!(span=> __kq::null()),
            Kind::Integer(literal) => q_at!(span=> __kq::plain::<::core::primitive::i64>(#literal)),
            Kind::Float(literal) => q_at!(span=> __kq::plain::<::core::primitive::f64>(#literal)),
            Kind::Plain(literal) => q_at!(span=> __kq::plain(#literal)),
            Kind::Text(literal) => q_at!(span=> __kq::text(#literal)),
            Kind::Time(time) => {
                let time = time_literal(time, span);
                q_at!(span=> __kq::plain(#time))
            }
            Kind::Interval(Interval { months, days, nanos, .. }) => {
                q_at!(span=> __kq::plain(__kq::CalendarInterval { months: #months, days: #days, nanos: #nanos }))
            }
            _ if let Some((time, interval)) = expr.as_shift() => {
                self.shift(expr, time, interval)?
            }
            _ if let Some(number) = expr.folded() => {
                let literal = match number {
                    Number::Integer(number) => Literal::i64_suffixed(number),
                    Number::Float(number) => Literal::f64_suffixed(number),
                };
                q_at!(span=> __kq::plain(#literal))
            }
            Kind::Column { table, fields, .. } => self.column(*table, fields, span, mode),
            Kind::Rust(rust) | Kind::Method(rust) => self.call(expr, rust, mode)?,
            Kind::Function(function) => self.function(expr, function, mode)?,
            Kind::Computed { column, .. } if self.fallible_columns.contains(column) => {
                let column = names::column(*column);
                checked(span, &q_at!(span=> ::core::clone::Clone::clone(&#column)))
            }
            Kind::Computed { column, .. } => {
                let column = names::column(*column);
                q_at!(span=> __kq::again(&#column))
            }
            Kind::Cast(ty) if matches!(args[0].kind, Kind::Null) => {
                q_at!(span=> __kq::cast(__kq::null(), |()| 0_u8 as #ty))
            }
            Kind::Cast(ty) => {
                let value = self.value(&args[0], Mode::Peek)?;
                q_at!(span=> __kq::convert::<#ty, _, _, _>(#value, |__value| __value as #ty))
            }
            Kind::Negate | Kind::Abs | Kind::Arithmetic(_)
                if args.iter().any(|arg| matches!(arg.kind, Kind::Null)) =>
            {
                q_at!(span=> __kq::cast(__kq::null(), |()| 0_i64))
            }
            Kind::Negate | Kind::Abs => {
                let (value, text) = (self.value(&args[0], Mode::Peek)?, text());
                let only_negative = matches!(expr.kind, Kind::Abs);
                checked(span, &q_at!(span=> __kq::negate(#value, #only_negative, #text)))
            }
            Kind::Arithmetic(op) => {
                let names = [('+', "Add"), ('-', "Sub"), ('*', "Mul"), ('/', "Div")];
                let op =
                    names.iter().find(|(symbol, _)| symbol == op).map_or("Rem", |(_, name)| name);
                let (op, text) = (Ident::new(op, span), text());
                let pair = match self.time_difference(expr)? {
                    Some(pair) => pair,
                    None => {
                        let (a, b) = (self.side(&args[0])?, self.side(&args[1])?);
                        q_at!(span=> (#a, #b))
                    }
                };
                // Both types are known before the call, so that an error can name both.
                checked(
                    span,
                    &q_at!(span=> match #pair { __pair => __kq::compute(__kq::#op, __pair, #text) }),
                )
            }
            Kind::Case => self.in_branch(|printer| {
                let values = printer.branches(&expr.results(), mode)?;
                printer.case_of(expr, values)
            })?,
            Kind::Coalesce => self.in_branch(|printer| printer.coalesce(expr, mode))?,
            Kind::NullIf => {
                let value = self.value(&args[0], mode)?;
                let equal =
                    self.compare_with(&q_at!(span=> &__left), Comparison::Equal, &args[1], span)?;
                q_at!(span=> match #value { __left => __kq::null_if(&#equal, __left) })
            }
            Kind::Subquery { form, query, .. } => self.subquery(expr, *form, *query)?,
            _ => self.truth(expr)?,
        })
    }

    /// Values of which one will be chosen. A plain number takes the type of the others.
    pub(super) fn branches(&mut self, exprs: &[&Expr], mode: Mode) -> Result<Vec<TokenStream>> {
        let adapt = !exprs.iter().all(|expr| is_untyped(expr));
        let real = exprs.iter().any(|expr| matches!(expr.kind, Kind::Float(_)));
        // Unlike `1.5`, `-1.5` makes an `f64` of every number but a decimal.
        let widens = !exprs.iter().all(|expr| expr.is_literal())
            && exprs.iter().any(|expr| is_float(expr) && !is_untyped(expr));
        // A lone literal is sure to meet a type, which decides whether it is text or a date.
        let is_lone = exprs.len() > 1 && exprs.iter().filter(|expr| expr.is_literal()).count() == 1;
        let branch = |expr: &&Expr| match &expr.kind {
            Kind::Text(_) if is_lone => self.side(expr),
            _ if widens && (is_untyped(expr) || is_float(expr)) => Ok(with_digits(expr)),
            Kind::Integer(literal) if adapt && !real => {
                Ok(q_at!(expr.span=> __kq::whole(#literal)))
            }
            Kind::Integer(_) | Kind::Float(_) if adapt => {
                let literal = float_literal(expr);
                Ok(q_at!(expr.span=> __kq::real(#literal)))
            }
            _ => self.value(expr, mode),
        };
        exprs.iter().map(branch).collect()
    }

    pub(super) fn in_branch<T>(&mut self, print: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.within(Scope { is_branch: true, ..self.scope.clone() }, print)
    }

    /// A `CASE` whose results are `values`.
    pub(super) fn case_of(
        &mut self,
        case: &Expr,
        mut values: Vec<TokenStream>,
    ) -> Result<TokenStream> {
        let text = case.to_string();
        let mut chosen = values.pop().unwrap_or_default();
        for (arm, value) in case.args.chunks_exact(2).zip(values).rev() {
            let (span, holds) = (arm[1].span, self.holds(&arm[0], true)?);
            let branch = q_at!(span=> if #holds { __kq::Branch::Then(#value) } else { __kq::Branch::Else(#chosen) });
            chosen = checked(span, &q_at!(span=> __kq::choose(#branch, #text)));
        }
        Ok(chosen)
    }

    fn coalesce(&mut self, call: &Expr, mode: Mode) -> Result<TokenStream> {
        let mut values = self.branches(&call.args.iter().collect::<Vec<_>>(), mode)?;
        let (span, text, last) = (call.span, call.to_string(), values.pop().unwrap_or_default());
        Ok(values.iter().rev().fold(last, |rest, value| {
            let branch = q_at!(span=> match #value {
                __first if __kq::is(false, &__kq::is_null(&__first)) => __kq::Branch::Then(__first),
                _ => __kq::Branch::Else(#rest),
            });
            checked(span, &q_at!(span=> __kq::coalesce(#branch, #text)))
        }))
    }
}
