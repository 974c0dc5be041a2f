//! The scalar functions, and casts.

use proc_macro2::{Ident, TokenStream};

use super::column::owned;
use super::{Mode, Printer, checked};
use crate::ast::{Expr, Kind};
use crate::error::{Error, Result};
use crate::function::{CastTarget, Function};

impl Printer<'_> {
    /// An argument that `NULL` stands in as an integer.
    fn typed(&mut self, expr: &Expr) -> Result<TokenStream> {
        match expr.kind {
            Kind::Null => Ok(q_at!(expr.span=> __kq::cast(__kq::null(), |()| 0_i64))),
            _ => self.value(expr, Mode::Peek),
        }
    }

    fn all_typed(&mut self, exprs: &[Expr]) -> Result<Vec<TokenStream>> {
        exprs.iter().map(|expr| self.typed(expr)).collect()
    }

    /// [`typed`](Self::typed), with the digits of a literal.
    fn exact(&mut self, expr: &Expr) -> Result<TokenStream> {
        if matches!(expr.kind, Kind::Null | Kind::Text(_)) {
            self.typed(expr)
        } else {
            self.side(expr)
        }
    }

    pub(super) fn function(
        &mut self,
        call: &Expr,
        function: &Function,
        mode: Mode,
    ) -> Result<TokenStream> {
        let (span, args, text) = (call.span, &call.args[..], call.to_string());
        Ok(match *function {
            Function::Upper
            | Function::Lower
            | Function::Length
            | Function::Replace
            | Function::Position => {
                let name = Ident::new(&function.name().to_lowercase(), span);
                let values = self.values(args, Mode::Peek)?;
                q_at!(span=> __kq::#name(#(#values),*))
            }
            Function::Trim { leading, trailing } => {
                let value = self.value(&args[0], mode)?;
                let characters = args
                    .get(1)
                    .map_or(Ok(q!(__kq::text(" "))), |set| self.value(set, Mode::Peek))?;
                q_at!(span=> __kq::trim(#value, #characters, #leading, #trailing))
            }
            Function::Substring => {
                match (self.value(&args[0], mode)?, &self.all_typed(&args[1..])?[..]) {
                    (value, [start]) => q_at!(span=> __kq::substring_from(#value, #start)),
                    (value, bounds) => {
                        checked(span, &q_at!(span=> __kq::substring(#value, #(#bounds,)* #text)))
                    }
                }
            }
            Function::Pad { leading } => {
                let (value, length) = (self.value(&args[0], Mode::Peek)?, self.typed(&args[1])?);
                let fill = args
                    .get(2)
                    .map_or(Ok(q!(__kq::text(" "))), |fill| self.value(fill, Mode::Peek))?;
                checked(span, &q_at!(span=> __kq::pad(#value, #length, #fill, #leading, #text)))
            }
            Function::Left | Function::Right => {
                let name =
                    Ident::new(&format!("{}_characters", function.name().to_lowercase()), span);
                let (value, count) = (self.value(&args[0], mode)?, self.typed(&args[1])?);
                q_at!(span=> __kq::#name(#value, #count))
            }
            Function::SplitPart => {
                let (value, delimiter) =
                    (self.value(&args[0], mode)?, self.value(&args[1], Mode::Peek)?);
                let number = self.typed(&args[2])?;
                checked(span, &q_at!(span=> __kq::split_part(#value, #delimiter, #number, #text)))
            }
            Function::Concat => {
                let piece = |(arg, value): (&Expr, _)| q_at!(arg.span=> __kq::piece(&#value));
                let pieces = args.iter().zip(self.all_typed(args)?).map(piece);
                q_at!(span=> __kq::concat(&[#(#pieces),*]))
            }
            Function::Append | Function::Cast(CastTarget::Text) => {
                let append =
                    |text, (arg, value): (&Expr, _)| q_at!(arg.span=> __kq::append(#text, #value));
                args.iter().zip(self.all_typed(args)?).fold(q!(__kq::concat(&[])), append)
            }
            Function::Round(rounding) => {
                let (value, rounding) =
                    (self.typed(&args[0])?, Ident::new(&format!("{rounding:?}"), span));
                let places =
                    args.get(1).map_or(Ok(q!(__kq::plain(0_i64))), |places| self.typed(places))?;
                checked(
                    span,
                    &q_at!(span=> __kq::round(#value, #places, __kq::Rounding::#rounding, #text)),
                )
            }
            Function::Power => {
                let (base, exponent) = (self.exact(&args[0])?, self.exact(&args[1])?);
                checked(
                    span,
                    &q_at!(span=> match (#base, #exponent) { __pair => __kq::power(__pair, #text) }),
                )
            }
            Function::Sqrt => {
                let value = self.typed(&args[0])?;
                checked(span, &q_at!(span=> __kq::sqrt(#value, #text)))
            }
            Function::Greatest | Function::Least => {
                self.extreme(call, *function == Function::Greatest, mode)?
            }
            Function::Extract(field) => self.extract(field, &args[0])?,
            Function::DateTrunc(unit) => self.date_trunc(call, unit)?,
            Function::ToChar => self.formatted_time(&args[0], &args[1])?,
            Function::Cast(ref target) => self.cast(call, target)?,
        })
    }

    /// `GREATEST` or `LEAST`. The literals come last, when there is a type for them to take.
    fn extreme(&mut self, call: &Expr, greatest: bool, mode: Mode) -> Result<TokenStream> {
        let mut args: Vec<_> = call.args.iter().collect();
        args.sort_by_key(|arg| {
            (
                matches!(arg.kind, Kind::Null),
                arg.is_literal(),
                matches!(arg.kind, Kind::Integer(_) | Kind::Float(_)),
            )
        });
        let (span, text) = (call.span, call.to_string());
        let better = |a, b| {
            checked(
                span,
                &q_at!(span=> match (#a, #b) { __pair => __kq::extreme(__pair, #greatest, #text) }),
            )
        };
        Ok(self.branches(&args, mode)?.into_iter().reduce(better).unwrap_or_default())
    }

    fn cast(&mut self, call: &Expr, target: &CastTarget) -> Result<TokenStream> {
        let (span, value, text) = (call.span, &call.args[0], call.to_string());
        Ok(match target {
            CastTarget::Number(ty) if matches!(value.kind, Kind::Null) => {
                q_at!(span=> __kq::cast(__kq::null(), |()| 0_u8 as #ty))
            }
            CastTarget::Number(ty) => {
                let value = self.value(value, Mode::Peek)?;
                checked(
                    span,
                    &q_at!(span=> __kq::convert_or_parse::<#ty, _, _, _>(#value, |__value| __value as #ty, #text)),
                )
            }
            CastTarget::Decimal(shape) => {
                let shape = shape.map_or(
                    q!(__kq::None),
                    |(precision, scale)| q!(__kq::Some((#precision, #scale))),
                );
                let message =
                    "DECIMAL needs keyquery's feature `rust_decimal`; for an `f64`, write REAL"
                        .into();
                let (error, value) = (Error { span, message }.to_tokens(), self.exact(value)?);
                checked(
                    span,
                    &q_at!(span=> __kq::with_decimal!({ #error } { __kq::to_decimal(#value, #shape, #text) })),
                )
            }
            CastTarget::Date if matches!(value.kind, Kind::Null) => q_at!(span=> __kq::no_time()),
            CastTarget::Date => {
                self.value(value, Mode::Peek).map(|value| q_at!(span=> __kq::to_date(#value)))?
            }
            CastTarget::Parsed(path) => {
                let value = self.value(value, Mode::Peek)?;
                owned(
                    span,
                    &checked(
                        span,
                        &q_at!(span=> __kq::parse::<#(#path)::*, _, _, _>(#value, #text)),
                    ),
                )
            }
            CastTarget::Text => unreachable!("a cast to text is a concatenation"),
        })
    }
}
