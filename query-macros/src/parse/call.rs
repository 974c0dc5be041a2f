//! SQL's functions: scalar ones, aggregates and window functions.

use std::ops::RangeInclusive;

use proc_macro2::{Group, Ident, Span, TokenTree};

use super::window::not_a_window;
use super::{Parser, is_word};
use crate::ast::{Call, Expr, Kind};
use crate::error::{Result, fail};

/// Each function, with how many arguments it takes.
const SCALARS: [(&str, RangeInclusive<usize>); 3] =
    [("abs", 1..=1), ("coalesce", 2..=usize::MAX), ("nullif", 2..=2)];
const AGGREGATES: [(&str, RangeInclusive<usize>); 16] = [
    ("count", 1..=1),
    ("sum", 1..=1),
    ("checked_sum", 1..=1),
    ("avg", 1..=1),
    ("min", 1..=1),
    ("max", 1..=1),
    ("first", 1..=1),
    ("last", 1..=1),
    ("list", 1..=1),
    ("median", 1..=1),
    ("variance", 1..=1),
    ("stddev", 1..=1),
    ("quantile", 2..=2),
    ("aggregate", 2..=2),
    ("min_by", 2..=2),
    ("max_by", 2..=2),
];

/// Functions of other SQL dialects, and what to write instead.
const ELSEWHERE: [(&str, &str); 14] = [
    ("LOWER", "`p.name.to_lowercase()`"),
    ("UPPER", "`p.name.to_uppercase()`"),
    ("LENGTH", "`p.name.len()`"),
    ("TRIM", "`p.name.trim()`"),
    ("ROUND", "`p.price.round()`"),
    ("SUBSTR", "`p.name.get(..2)`"),
    ("SUBSTRING", "`p.name.get(..2)`"),
    ("CONCAT", "`format!(..)`"),
    ("EXTRACT", "a method such as `p.date.year()`"),
    ("IFNULL", "COALESCE"),
    ("ARRAY_AGG", "LIST"),
    ("STRING_AGG", "`LIST(p.name).join(\", \")`"),
    ("GROUP_CONCAT", "`LIST(p.name).join(\", \")`"),
    ("ROLLUP", "one query for each level, joined by UNION ALL"),
];

impl Parser {
    /// Parses the call whose name comes next, unless it is a Rust function.
    pub(super) fn call(&mut self, group: &Group) -> Result<Option<Expr>> {
        let span = self.at.span();
        let written = self.at.peek(0).map(TokenTree::to_string).unwrap_or_default();
        if self.at.word("cast") {
            self.at.bump();
            return self.inside(group, Self::cast_call).map(Some);
        }
        if let Some((name, instead)) = ELSEWHERE.iter().find(|(name, _)| *name == written) {
            return fail(span, format!("{name} is not supported: write {instead}"));
        }
        let known = |table: &[(&'static str, RangeInclusive<usize>)]| {
            table.iter().find(|(name, _)| self.at.sees(name)).cloned()
        };
        let (scalar, window_only) = (known(&SCALARS), self.window_function());
        let Some((name, arity)) = scalar.clone().or(window_only.clone()).or(known(&AGGREGATES))
        else {
            if is_word(self.at.peek(2), "over") {
                return not_a_window(span, &written);
            }
            if written.len() > 1 && !written.contains(char::is_lowercase) {
                let method = written.to_lowercase();
                let fix =
                    format!("call a Rust method, as in `x.{method}()`, or put Rust in braces");
                return fail(span, format!("{written} is not a function of `query!`: {fix}"));
            }
            return Ok(None);
        };
        self.at.bump();
        self.at.bump();
        let (distinct, mut args) = self.inside(group, |parser| {
            let distinct = scalar.is_none() && window_only.is_none() && parser.at.word("distinct");
            if !distinct && scalar.is_none() {
                parser.skip_all();
            }
            let star =
                name == "count" && !distinct && parser.at.peek(1).is_none() && parser.at.punct("*");
            let args =
                if parser.at.is_empty() { Vec::new() } else { parser.separated(Self::expr)? };
            if star || arity.contains(&args.len()) {
                Ok((distinct, args))
            } else {
                wrong_arity(span, name, &arity)
            }
        })?;
        if scalar.is_some() {
            let kind = match name {
                "abs" => Kind::Abs,
                "nullif" => Kind::NullIf,
                _ => Kind::Coalesce,
            };
            return Ok(Some(Expr::new(kind, span, args)));
        }
        if distinct && name.ends_with("_by") {
            return fail(span, format!("{written} does not take DISTINCT"));
        }
        let mut call = Call { name, arguments: args.len(), distinct, filtered: false, over: None };
        if window_only.is_none()
            && let Some(group) = self.word_and_parens("filter")
        {
            call.filtered = true;
            args.push(
                self.inside(&group, |parser| {
                    parser.at.expect("where").and_then(|()| parser.expr())
                })?,
            );
        }
        call.over = self.over((&written, span), window_only.is_some(), &mut args)?;
        Ok(Some(Expr::new(Kind::Call(Box::new(call)), span, args)))
    }

    pub(super) fn word_and_parens(&mut self, word: &str) -> Option<Group> {
        self.at.group_at(1, proc_macro2::Delimiter::Parenthesis)?;
        if self.at.word(word) { self.at.parens() } else { None }
    }

    /// The inside of `CAST(..)`. With a Rust type after `AS` it is an expression already.
    fn cast_call(&mut self) -> Result<Expr> {
        let mut expr = self.expr()?;
        if self.at.is_empty()
            && let Some(ty) = lift_cast(&mut expr)
        {
            return Ok(Expr::new(Kind::Cast(ty.clone()), ty.span(), vec![expr]));
        }
        self.at.expect("as")?;
        let span = self.at.span();
        let types = [
            ("integer", "i64"),
            ("int", "i64"),
            ("bigint", "i64"),
            ("real", "f64"),
            ("float", "f64"),
            ("double", "f64"),
        ];
        let Some((_, ty)) = types.into_iter().find(|(name, _)| self.at.word(name)) else {
            return self
                .at
                .expected("INTEGER, REAL or a Rust number type (for text, call `.to_string()`)");
        };
        Ok(Expr::new(Kind::Cast(Ident::new(ty, span)), span, vec![expr]))
    }
}

/// In `CAST(a + b AS f64)` the cast was read as Rust's, of `b` alone. Takes it off again.
fn lift_cast(expr: &mut Expr) -> Option<Ident> {
    match expr.kind.clone() {
        Kind::Cast(ty) => {
            *expr = expr.args.pop()?;
            Some(ty)
        }
        Kind::Arithmetic(_) | Kind::Compare(_) => lift_cast(expr.args.last_mut()?),
        _ => None,
    }
}

fn wrong_arity<T>(span: Span, name: &str, arity: &RangeInclusive<usize>) -> Result<T> {
    let takes = match (name, *arity.start(), *arity.end()) {
        ("count", ..) => "`*` or one argument".to_owned(),
        ("min" | "max", ..) => {
            format!("one argument; for the {name} of two values write `a.{name}(b)`")
        }
        (_, 0, _) => "no argument".to_owned(),
        (_, 1, 1) => "one argument".to_owned(),
        (_, least, usize::MAX) => format!("{least} arguments or more"),
        (_, least, most) if least == most => format!("{least} arguments"),
        (_, least, most) => format!("{least} to {most} arguments"),
    };
    fail(span, format!("{} takes {takes}", name.to_uppercase()))
}
