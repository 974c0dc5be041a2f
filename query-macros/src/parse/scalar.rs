//! The scalar functions. Only in upper case are their names SQL's: `round(x)` is a Rust call.

use std::ops::RangeInclusive;

use proc_macro2::{Group, Literal, Span};

use super::Parser;
use super::call::{Signature, wrong_arity};
use super::cast::cast;
use crate::ast::{Expr, Kind};
use crate::error::Result;
use crate::function::{CastTarget, Function, Rounding};

type Arguments = (Function, Vec<Expr>);

/// How the inside of a call is read.
#[derive(Clone)]
enum Syntax {
    /// As a list of this many arguments.
    List(Kind, RangeInclusive<usize>),
    /// By its own grammar.
    Special(fn(&mut Parser) -> Result<Arguments>, RangeInclusive<usize>),
}

const fn list(function: Function, arity: RangeInclusive<usize>) -> Syntax {
    Syntax::List(Kind::Function(function), arity)
}

/// Each function, with its names.
const FUNCTIONS: &[(&[&str], Syntax)] = &[
    (&["UPPER"], list(Function::Upper, 1..=1)),
    (&["LOWER"], list(Function::Lower, 1..=1)),
    (&["LENGTH", "CHAR_LENGTH"], list(Function::Length, 1..=1)),
    (&["TRIM"], Syntax::Special(Parser::trim, 1..=2)),
    (&["LTRIM"], list(Function::Trim { leading: true, trailing: false }, 1..=2)),
    (&["RTRIM"], list(Function::Trim { leading: false, trailing: true }, 1..=2)),
    (&["SUBSTRING", "SUBSTR"], Syntax::Special(Parser::substring, 2..=3)),
    (&["LEFT"], list(Function::Left, 2..=2)),
    (&["RIGHT"], list(Function::Right, 2..=2)),
    (&["LPAD"], list(Function::Pad { leading: true }, 2..=3)),
    (&["RPAD"], list(Function::Pad { leading: false }, 2..=3)),
    (&["SPLIT_PART"], list(Function::SplitPart, 3..=3)),
    (&["REPLACE"], list(Function::Replace, 3..=3)),
    (&["POSITION"], Syntax::Special(Parser::position, 2..=2)),
    (&["STRPOS", "INSTR"], Syntax::Special(Parser::strpos, 2..=2)),
    (&["CONCAT"], list(Function::Concat, 1..=usize::MAX)),
    (&["ROUND"], list(Function::Round(Rounding::Nearest), 1..=2)),
    (&["TRUNC"], list(Function::Round(Rounding::TowardsZero), 1..=2)),
    (&["FLOOR"], list(Function::Round(Rounding::Floor), 1..=1)),
    (&["CEIL", "CEILING"], list(Function::Round(Rounding::Ceiling), 1..=1)),
    (&["POWER", "POW"], list(Function::Power, 2..=2)),
    (&["SQRT"], list(Function::Sqrt, 1..=1)),
    (&["GREATEST"], list(Function::Greatest, 1..=usize::MAX)),
    (&["LEAST"], list(Function::Least, 1..=usize::MAX)),
    (&["MOD"], Syntax::List(Kind::Arithmetic('%'), 2..=2)),
    (&["IFNULL"], Syntax::List(Kind::Coalesce, 2..=2)),
    (&["EXTRACT", "DATE_PART"], Syntax::Special(Parser::extract, 1..=2)),
    (&["DATE_TRUNC"], Syntax::Special(Parser::date_trunc, 1..=2)),
    (&["TO_CHAR"], list(Function::ToChar, 2..=2)),
    (&["DATE"], list(Function::Cast(CastTarget::Date), 1..=1)),
];

fn syntax(name: &str) -> Option<Syntax> {
    FUNCTIONS.iter().find(|(names, _)| names.contains(&name)).map(|(_, syntax)| syntax.clone())
}

pub(super) fn scalar_functions() -> impl Iterator<Item = Signature> {
    FUNCTIONS.iter().flat_map(|(names, Syntax::List(_, arity) | Syntax::Special(_, arity))| {
        names.iter().map(|&name| (name, arity.clone()))
    })
}

/// Makes text of a character in single quotes, as SQL has it.
pub(super) fn quote_as_text(expr: &mut Expr) {
    let Kind::Plain(literal) = &expr.kind else { return };
    let written = literal.to_string();
    let inside = written.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    let text = inside.map(|inside| if inside == "\"" { "\\\"" } else { inside });
    if let Some(Ok(mut text)) = text.map(|text| format!("\"{text}\"").parse::<Literal>()) {
        text.set_span(expr.span);
        expr.kind = Kind::Text(text);
    }
}

impl Parser {
    /// Parses the call that comes next, if `name` is a scalar function.
    pub(super) fn scalar_call(&mut self, name: &str, group: &Group) -> Result<Option<Expr>> {
        let (Some(syntax), span) = (syntax(name), self.at.span()) else { return Ok(None) };
        self.at.bump();
        self.at.bump();
        let (kind, mut args, arity) = match syntax {
            Syntax::List(_, arity) | Syntax::Special(_, arity) if group.stream().is_empty() => {
                return wrong_arity(span, name, &arity);
            }
            Syntax::List(kind, arity) => {
                (kind, self.inside(group, |parser| parser.separated(Self::expr))?, arity)
            }
            Syntax::Special(parse, arity) => {
                let (function, args) = self.inside(group, parse)?;
                (Kind::Function(function), args, arity)
            }
        };
        if !arity.contains(&args.len()) {
            return wrong_arity(span, name, &arity);
        }
        match &kind {
            Kind::Function(Function::Cast(target)) => {
                return cast(args.remove(0), target.clone()).map(Some);
            }
            Kind::Function(Function::Greatest | Function::Least) => {}
            Kind::Function(_) => args.iter_mut().for_each(quote_as_text),
            _ => {}
        }
        Ok(Some(Expr::new(kind, span, args)))
    }

    /// `[LEADING | TRAILING | BOTH] [characters] FROM text`, or `text [, characters]`.
    fn trim(&mut self) -> Result<Arguments> {
        let is_name = self.at.peek(1).is_none() || super::is_punct(self.at.peek(1), '.');
        let side =
            ["leading", "trailing", "both"].into_iter().find(|side| !is_name && self.at.word(side));
        let function =
            Function::Trim { leading: side != Some("trailing"), trailing: side != Some("leading") };
        self.at.word("from");
        let mut args = self.separated(Self::expr)?;
        if self.at.word("from") {
            args.insert(0, self.expr()?);
        }
        Ok((function, args))
    }

    /// `text [FROM start] [FOR count]`, or the same with commas.
    fn substring(&mut self) -> Result<Arguments> {
        let mut args = self.separated(Self::expr)?;
        if self.at.word("from") {
            args.push(self.expr()?);
        }
        if self.at.word("for") {
            let first = Expr::integer(1, Span::call_site());
            args.extend(Some(first).filter(|_| args.len() == 1));
            args.push(self.expr()?);
        }
        Ok((Function::Substring, args))
    }

    /// `part IN text`.
    fn position(&mut self) -> Result<Arguments> {
        let part = self.sum()?;
        self.at.expect("in")?;
        Ok((Function::Position, vec![part, self.expr()?]))
    }

    /// `text, part`.
    fn strpos(&mut self) -> Result<Arguments> {
        let mut args = self.separated(Self::expr)?;
        args.reverse();
        Ok((Function::Position, args))
    }
}
