//! Calls of SQL's functions: aggregates, window functions, and the way to the scalar ones.

use std::ops::RangeInclusive;

use proc_macro2::{Group, Literal, Span, TokenTree};

use super::scalar::{quote_as_text, scalar_functions};
use super::unknown::unknown_function;
use super::window::{not_a_window, window_functions};
use super::{Parser, is_word};
use crate::ast::{Call, Expr, Kind};
use crate::error::{Result, fail};

/// A function, and how many arguments it takes.
pub(super) type Signature = (&'static str, RangeInclusive<usize>);

const SCALARS: [Signature; 3] = [("abs", 1..=1), ("coalesce", 2..=usize::MAX), ("nullif", 2..=2)];
const AGGREGATES: [Signature; 16] = [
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

/// In lower case and among tokens, these names are left to Rust functions.
const UNRESERVED: [(&str, &str, RangeInclusive<usize>); 7] = [
    ("PERCENTILE_CONT", "quantile", 1..=1),
    ("STRING_AGG", "string_agg", 2..=2),
    ("GROUP_CONCAT", "string_agg", 1..=2),
    ("ARRAY_AGG", "list", 1..=1),
    ("BOOL_AND", "min", 1..=1),
    ("EVERY", "min", 1..=1),
    ("BOOL_OR", "max", 1..=1),
];

/// The aggregates whose result depends on the order of their values.
const ORDERED: [&str; 5] = ["string_agg", "list", "first", "last", "aggregate"];

/// All of SQL's functions, with their names in either letter case.
pub(super) fn functions() -> impl Iterator<Item = Signature> {
    let special = [("cast", 1..=1), ("exists", 1..=usize::MAX), ("grouping", 1..=usize::MAX)];
    let reserved = SCALARS.into_iter().chain(AGGREGATES).chain(window_functions()).chain(special);
    reserved.chain(UNRESERVED.map(|(name, _, arity)| (name, arity))).chain(scalar_functions())
}

impl Parser {
    /// Parses the call whose name comes next, unless it is a Rust function.
    pub(super) fn call(&mut self, group: &Group) -> Result<Option<Expr>> {
        let span = self.at.span();
        let written = self.at.peek(0).map(TokenTree::to_string).unwrap_or_default();
        if self.at.word("cast") {
            self.at.bump();
            return self.inside(group, Self::cast_call).map(Some);
        }
        if let Some(call) = self.scalar_call(&written, group)? {
            return Ok(Some(call));
        }
        let known =
            |table: &[Signature]| table.iter().find(|(name, _)| self.at.sees(name)).cloned();
        let (scalar, window_only) = (known(&SCALARS), self.window_function());
        let unreserved = UNRESERVED.into_iter().find(|(name, ..)| *name == written);
        let aggregate = known(&AGGREGATES).or(unreserved.map(|(_, name, arity)| (name, arity)));
        let Some((name, arity)) = scalar.clone().or(window_only.clone()).or(aggregate) else {
            if is_word(self.at.peek(2), "over") {
                return not_a_window(span, &written);
            }
            if written.len() > 1 && !written.contains(char::is_lowercase) {
                return fail(span, unknown_function(&written, self.program.is_string));
            }
            return Ok(None);
        };
        self.at.bump();
        self.at.bump();
        let (distinct, mut args, order) = self.inside(group, |parser| {
            let distinct = scalar.is_none() && window_only.is_none() && parser.at.word("distinct");
            if !distinct && scalar.is_none() {
                parser.skip_all();
            }
            let star =
                name == "count" && !distinct && parser.at.peek(1).is_none() && parser.at.punct("*");
            let args =
                if parser.at.is_empty() { Vec::new() } else { parser.separated(Self::expr)? };
            if star || arity.contains(&args.len()) {
                Ok((distinct, args, parser.order_by()?))
            } else {
                wrong_arity(span, &written.to_lowercase(), &arity)
            }
        })?;
        if !order.is_empty() && !ORDERED.contains(&name) {
            return fail(span, format!("{written} does not take ORDER BY"));
        }
        if scalar.is_some() {
            let kind = match name {
                "abs" => Kind::Abs,
                "nullif" => Kind::NullIf,
                _ => Kind::Coalesce,
            };
            return Ok(Some(Expr::new(kind, span, args)));
        }
        if distinct && (name.ends_with("_by") || written == "PERCENTILE_CONT") {
            return fail(span, format!("{written} does not take DISTINCT"));
        }
        if written == "PERCENTILE_CONT" {
            args = self.within_group(args.remove(0))?;
        }
        if written.starts_with("BOOL_") || written == "EVERY" {
            // `AND` takes nothing but a condition.
            args = vec![Expr::new(Kind::And, args[0].span, args)];
        }
        if name == "string_agg" {
            args.resize(2, Expr::leaf(Kind::Text(Literal::string(",")), span));
            quote_as_text(&mut args[1]);
        }
        let (keys, order): (Vec<_>, _) =
            order.into_iter().map(|part| (part.expr, part.direction)).unzip();
        args.extend(keys);
        let mut call =
            Call { name, arguments: args.len(), order, distinct, filtered: false, over: None };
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
        if call.over.is_some() && !call.order.is_empty() {
            return fail(span, "in a window function, ORDER BY goes inside OVER");
        }
        Ok(Some(Expr::new(Kind::Call(Box::new(call)), span, args)))
    }

    /// Parses what follows `PERCENTILE_CONT(fraction)`, into the arguments of `QUANTILE`.
    fn within_group(&mut self, mut fraction: Expr) -> Result<Vec<Expr>> {
        let group = if self.at.word("within") { self.word_and_parens("group") } else { None };
        let Some(group) = group else { return self.at.expected("WITHIN GROUP (ORDER BY x)") };
        let Ok([key]) = <[_; 1]>::try_from(self.inside(&group, Self::order_by)?) else {
            return fail(group.span(), "WITHIN GROUP takes ORDER BY and one key");
        };
        if key.direction.descending {
            let span = fraction.span;
            let one = Expr::leaf(Kind::Float(Literal::f64_unsuffixed(1.0)), span);
            fraction = Expr::new(Kind::Arithmetic('-'), span, vec![one, fraction]);
        }
        Ok(vec![key.expr, fraction])
    }

    pub(super) fn word_and_parens(&mut self, word: &str) -> Option<Group> {
        self.at.group_at(1, proc_macro2::Delimiter::Parenthesis)?;
        if self.at.word(word) { self.at.parens() } else { None }
    }
}

pub(super) fn wrong_arity<T>(span: Span, name: &str, arity: &RangeInclusive<usize>) -> Result<T> {
    let takes = match (name, *arity.start(), *arity.end()) {
        ("count", ..) => "`*` or one argument".to_owned(),
        ("min" | "max", ..) => {
            let instead = if name == "min" { "LEAST" } else { "GREATEST" };
            format!("one argument; for the {name} of two values write {instead}(a, b)")
        }
        (_, 0, _) => "no argument".to_owned(),
        (_, 1, 1) => "one argument".to_owned(),
        (_, 1, usize::MAX) => "one argument or more".to_owned(),
        (_, least, usize::MAX) => format!("{least} arguments or more"),
        (_, least, most) if least == most => format!("{least} arguments"),
        (_, least, most) => format!("{least} to {most} arguments"),
    };
    fail(span, format!("{} takes {takes}", name.to_uppercase()))
}
