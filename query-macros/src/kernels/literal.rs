//! Literals whose meaning depends on what they meet.
//!
//! `0.1` is an `f64`, but beside a `Decimal` it is read from its digits. `"2025-01-31"` is text, but
//! compared with a date it is one. The macro does not know which, so such an operand carries both.

use proc_macro2::{Literal, Span, TokenStream};

use super::{Mode, Printer};
use crate::ast::{Expr, Kind};
use crate::calendar;
use crate::effects::Number;
use crate::error::Result;
use crate::function::TimeLiteral;
use crate::text::unquoted;

/// A mantissa, and how many of its digits follow the point.
type Digits = (i128, u32);

fn scaled((mantissa, scale): Digits, to: u32) -> Option<i128> {
    mantissa.checked_mul(10_i128.checked_pow(to - scale)?)
}

fn written(literal: &Literal) -> Option<Digits> {
    let text = literal.to_string().replace('_', "");
    let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let mantissa = format!("{whole}{fraction}").parse().ok()?;
    let scale = i32::try_from(fraction.len()).ok()?.checked_sub(exponent.parse().ok()?)?;
    Some((scaled((mantissa, 0), scale.min(0).unsigned_abs())?, scale.max(0).unsigned_abs()))
}

/// The exact value of arithmetic on literals, if a `Decimal` holds it.
pub fn digits(expr: &Expr) -> Option<Digits> {
    let (mantissa, scale) = match (&expr.kind, &expr.args[..]) {
        (Kind::Integer(literal) | Kind::Float(literal), _) => written(literal)?,
        (Kind::Negate, [value]) => digits(value).map(|(mantissa, scale)| (-mantissa, scale))?,
        (Kind::Arithmetic(op), [left, right]) => {
            let (a, b) = (digits(left)?, digits(right)?);
            let scale = a.1.max(b.1);
            match op {
                '+' => (scaled(a, scale)?.checked_add(scaled(b, scale)?)?, scale),
                '-' => (scaled(a, scale)?.checked_sub(scaled(b, scale)?)?, scale),
                '*' => (a.0.checked_mul(b.0)?, a.1 + b.1),
                _ => return None,
            }
        }
        _ => return None,
    };
    (mantissa.unsigned_abs() < 1 << 96 && scale <= 28).then_some((mantissa, scale))
}

pub fn is_float(expr: &Expr) -> bool {
    matches!(expr.folded(), Some(Number::Float(_)))
}

/// Whether it is a float that the core can take as a decimal without a check.
pub fn is_exact_float(expr: &Expr) -> bool {
    is_float(expr) && digits(expr).is_some()
}

/// The core's `FloatLiteral` for a number that is made of literals.
pub fn float_literal(expr: &Expr) -> TokenStream {
    let float = match (&expr.kind, expr.folded()) {
        (Kind::Float(literal), _) => q!(#literal),
        (Kind::Integer(literal), None) => q!(#literal as ::core::primitive::f64),
        (_, number) => {
            let float = Literal::f64_suffixed(number.map_or(0.0, Number::to_f64));
            q!(#float)
        }
    };
    let digits = digits(expr)
        .map_or(q!(__kq::None), |(mantissa, scale)| q!(__kq::Some((#mantissa, #scale))));
    q_at!(expr.span=> __kq::FloatLiteral { float: #float, digits: &#digits })
}

pub fn time_literal(time: &TimeLiteral, span: Span) -> TokenStream {
    let TimeLiteral { date: (year, month, day), second, nanos, offset, .. } = time;
    let offset = offset.map_or(q!(__kq::None), |offset| q!(__kq::Some(#offset)));
    q_at!(span=> __kq::TimeLiteral::new((#year, #month, #day), #second, #nanos, #offset))
}

/// A literal as a number with digits, unless it is `NULL`.
pub fn with_digits(expr: &Expr) -> TokenStream {
    if matches!(expr.kind, Kind::Null) {
        return q_at!(expr.span=> __kq::null());
    }
    let literal = float_literal(expr);
    q_at!(expr.span=> __kq::digits(#literal))
}

impl Printer<'_> {
    /// The `Val` of one side of a comparison or of arithmetic.
    pub(super) fn side(&mut self, expr: &Expr) -> Result<TokenStream> {
        match &expr.kind {
            _ if is_exact_float(expr) => Ok(with_digits(expr)),
            Kind::Text(text) if let Some(time) = calendar::time(&unquoted(text)) => {
                let time = time_literal(&time, expr.span);
                Ok(q_at!(expr.span=> __kq::date_text(#text, #time)))
            }
            Kind::Case => {
                let results = expr.results();
                let is_exact = |result: &&Expr| {
                    matches!(result.kind, Kind::Null)
                        || (result.folded().and(digits(result))).is_some()
                };
                if results.iter().all(is_exact) && results.iter().copied().any(is_float) {
                    let values = results.into_iter().map(with_digits).collect();
                    return self.in_branch(|printer| printer.case_of(expr, values));
                }
                self.value(expr, Mode::Peek)
            }
            _ => self.value(expr, Mode::Peek),
        }
    }

    /// The `Val` that an index is searched for.
    pub(super) fn search_key(&mut self, expr: &Expr) -> Result<TokenStream> {
        if !is_exact_float(expr) {
            return self.value(expr, Mode::Peek);
        }
        let literal = float_literal(expr);
        Ok(q_at!(expr.span=> __kq::written(#literal)))
    }
}
