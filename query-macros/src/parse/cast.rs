//! `CAST`.

use proc_macro2::Ident;

use super::expr::CAST_TYPES;
use super::{Parser, time};
use crate::ast::{Expr, Kind};
use crate::error::{Result, fail};
use crate::function::{CastTarget, Function};
use crate::text::unquoted;

const NUMBERS: [(&str, &str); 8] = [
    ("integer", "i64"),
    ("int", "i64"),
    ("bigint", "i64"),
    ("smallint", "i64"),
    ("real", "f64"),
    ("float", "f64"),
    ("double precision", "f64"),
    ("double", "f64"),
];

/// SQL's types that are not taken for the name of a Rust type.
const OTHERS: [&str; 5] = ["boolean", "interval", "time", "timestamp", "timestamptz"];

pub(super) fn cast(value: Expr, target: CastTarget) -> Result<Expr> {
    let span = value.span;
    Ok(match (&value.kind, &target) {
        (Kind::Text(text), CastTarget::Date) => {
            Expr::leaf(Kind::Time(time::date(&unquoted(text), span)?), span)
        }
        _ => Expr::new(Kind::Function(Function::Cast(target)), span, vec![value]),
    })
}

impl Parser {
    /// The inside of `CAST(..)`. With a Rust type after `AS` it is an expression already.
    pub(super) fn cast_call(&mut self) -> Result<Expr> {
        let mut value = self.expr()?;
        if self.at.is_empty()
            && let Some(ty) = lift_cast(&mut value)
        {
            return cast(value, CastTarget::Number(ty));
        }
        self.at.expect("as")?;
        self.cast_to_type(value)
    }

    /// Casts `value` to the type that comes next.
    pub(super) fn cast_to_type(&mut self, value: Expr) -> Result<Expr> {
        let span = self.at.span();
        let mut numbers = NUMBERS.into_iter().chain(CAST_TYPES.map(|ty| (ty, ty)));
        if let Some((_, ty)) = numbers.find(|(name, _)| self.at.word(name)) {
            return cast(value, CastTarget::Number(Ident::new(ty, span)));
        }
        if ["text", "varchar", "string"].iter().any(|name| self.at.word(name)) {
            let text = cast(value, CastTarget::Text)?;
            return match self.type_modifiers()?[..] {
                [] => Ok(text),
                [length] => {
                    let args =
                        vec![text, Expr::integer(1, span), Expr::integer(length as usize, span)];
                    Ok(Expr::new(Kind::Function(Function::Substring), span, args))
                }
                _ => fail(span, "VARCHAR takes one length"),
            };
        }
        if self.at.word("decimal") || self.at.word("numeric") {
            let shape = match self.type_modifiers()?[..] {
                [] => None,
                [precision] => Some((precision, 0)),
                [precision, scale] if scale <= precision.min(28) => Some((precision, scale)),
                _ => {
                    return fail(
                        span,
                        "DECIMAL takes a precision, and a scale up to that and to 28",
                    );
                }
            };
            return cast(value, CastTarget::Decimal(shape));
        }
        if self.at.word("date") {
            return cast(value, CastTarget::Date);
        }
        let mut path = Vec::new();
        while path.is_empty() || self.at.punct("::") {
            let written = self.at.peek(0).map(ToString::to_string).unwrap_or_default();
            let is_sql = path.is_empty()
                && OTHERS.iter().any(|name| written == *name || written == name.to_uppercase());
            match if is_sql { None } else { self.at.ident() } {
                Some(name) => path.push(name),
                None => {
                    return self.at.expected("INTEGER, REAL, DECIMAL, TEXT, DATE or a Rust type");
                }
            }
        }
        cast(value, CastTarget::Parsed(path))
    }

    /// The numbers in `VARCHAR(20)` or `DECIMAL(10, 2)`.
    fn type_modifiers(&mut self) -> Result<Vec<u32>> {
        let Some(group) = self.at.parens() else { return Ok(Vec::new()) };
        let number = |parser: &mut Self| {
            let Some(Ok(number)) = parser.at.peek(0).map(|token| token.to_string().parse()) else {
                return parser.at.expected("a number");
            };
            parser.at.bump();
            Ok(number)
        };
        self.inside(&group, |parser| parser.separated(number))
    }
}

/// In `CAST(a + b AS f64)` the cast was read as Rust's, of `b` alone. Takes it off again.
fn lift_cast(expr: &mut Expr) -> Option<Ident> {
    match expr.kind.clone() {
        Kind::Cast(ty) => {
            *expr = expr.args.pop()?;
            Some(ty)
        }
        Kind::Arithmetic(_) | Kind::Compare(_) | Kind::Function(Function::Append) => {
            lift_cast(expr.args.last_mut()?)
        }
        _ => None,
    }
}
