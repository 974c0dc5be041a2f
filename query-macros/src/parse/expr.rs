//! Operators, from the loosest to the tightest.

use proc_macro2::{Delimiter, Span, TokenTree};

use super::Parser;
use super::clauses::holds_query;
use super::scalar::quote_as_text;
use crate::ast::{Call, Comparison, Expr, Form, Kind, Tables};
use crate::error::{Result, fail};
use crate::function::Function;

pub(super) const COMPARISONS: [(&str, Comparison); 8] = [
    ("==", Comparison::Equal),
    ("=", Comparison::Equal),
    ("<>", Comparison::NotEqual),
    ("!=", Comparison::NotEqual),
    ("<=", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

/// The types that `as` casts to. Any other name after `AS` is an alias.
pub(super) const CAST_TYPES: [&str; 15] = [
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize", "f32",
    "f64", "char",
];

pub(super) fn negated_if(negated: bool, expr: Expr) -> Expr {
    if negated { Expr::new(Kind::Not, expr.span, vec![expr]) } else { expr }
}

pub(super) fn not_distinct(span: Span, left: Expr, right: Expr) -> Expr {
    match (&left.kind, &right.kind) {
        (_, Kind::Null) => Expr::new(Kind::IsNull, span, vec![left]),
        (Kind::Null, _) => Expr::new(Kind::IsNull, span, vec![right]),
        _ => Expr::new(Kind::NotDistinct, span, vec![left, right]),
    }
}

/// Another copy of `expr`. Copies of copies would grow without bound.
pub(super) fn copied(expr: &Expr) -> Result<Expr> {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    if size > 1000 {
        return fail(
            expr.span,
            "this expression is too large to test repeatedly; select it in a subquery",
        );
    }
    Ok(expr.clone())
}

impl Parser {
    pub(super) fn expr(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            parser.deepen()?;
            parser.connected(Kind::Or, ["or", "||"], |parser| {
                parser.connected(Kind::And, ["and", "&&"], |parser| parser.nested(Self::negation))
            })
        })
    }

    fn connected(
        &mut self,
        kind: Kind,
        [word, symbol]: [&str; 2],
        operand: impl Fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let mut args = vec![operand(self)?];
        let span = self.at.span();
        let mut joins_text = true;
        loop {
            let is_bars = self.at.sees_punct("||");
            if !self.at.word(word) && !self.at.punct(symbol) {
                break;
            }
            joins_text &= is_bars;
            args.push(operand(self)?);
        }
        // Text is no condition, so this chain of `||` cannot mean OR.
        if joins_text && args.len() > 1 && args.iter().any(|arg| matches!(arg.kind, Kind::Text(_)))
        {
            use Kind::{And, Between, Compare, InList, IsNull, Like, Not};
            let is_test = |arg: &Expr| {
                matches!(arg.kind, And | Between | Compare(_) | InList | IsNull | Like { .. } | Not)
            };
            if args.iter().any(is_test) {
                return fail(span, "`||` binds as OR here; to join text, put it in parentheses");
            }
            return self.appended(span, args);
        }
        Ok(if args.len() == 1 { args.remove(0) } else { Expr::new(kind, span, args) })
    }

    fn negation(&mut self) -> Result<Expr> {
        if self.at.word("not") {
            self.deepen()?;
            return Ok(negated_if(true, self.negation()?));
        }
        let mut expr = match self.row_test()? {
            Some(test) => test,
            None => self.sum()?,
        };
        loop {
            let span = self.at.span();
            let negated = ["in", "between", "like", "ilike"]
                .iter()
                .any(|op| self.at.sees(&format!("not {op}")))
                && self.at.word("not");
            let test = if let Some(&(_, op)) = COMPARISONS.iter().find(|(op, _)| self.at.punct(op))
            {
                self.comparison(op, span, expr)?
            } else if self.at.word("is") {
                self.identity(span, expr)?
            } else if self.at.word("between") {
                let low = self.sum()?;
                self.at.expect("and")?;
                Expr::new(Kind::Between, span, vec![expr, low, self.sum()?])
            } else if self.at.word("in") {
                self.membership(span, expr)?
            } else if self.at.sees("like") || self.at.sees("ilike") {
                self.like(span, expr)?
            } else {
                return Ok(expr);
            };
            self.deepen()?;
            expr = negated_if(negated, test);
        }
    }

    fn comparison(&mut self, op: Comparison, span: Span, left: Expr) -> Result<Expr> {
        if let Some(test) = self.quantified(op, span, &left)? {
            return Ok(test);
        }
        let right = self.sum()?;
        if matches!(&right.kind, Kind::Name(name, fields) if name == "None" && fields.is_empty()) {
            return fail(right.span, "`None` is NULL, which equals nothing: write IS [NOT] NULL");
        }
        if matches!(op, Comparison::Equal | Comparison::NotEqual)
            && [&left, &right].iter().any(|side| matches!(side.kind, Kind::Null))
        {
            self.program.null_comparisons.push(span);
        }
        Ok(Expr::new(Kind::Compare(op), span, vec![left, right]))
    }

    /// What follows `IS`.
    fn identity(&mut self, span: Span, value: Expr) -> Result<Expr> {
        let negated = self.at.word("not");
        if self.at.word("distinct from") {
            return Ok(negated_if(!negated, not_distinct(span, value, self.sum()?)));
        }
        if !["null", "true", "false"].iter().any(|word| self.at.sees(word)) {
            return self
                .at
                .expected("NULL, TRUE, FALSE or DISTINCT FROM (to compare values, write `=`)");
        }
        Ok(negated_if(negated, not_distinct(span, value, self.primary()?)))
    }

    /// Parses `ANY (..)` or `ALL (..)`, if that comes next, as a test of `value`.
    fn quantified(&mut self, op: Comparison, span: Span, value: &Expr) -> Result<Option<Expr>> {
        let Some(group) = self.at.group_at(1, Delimiter::Parenthesis) else { return Ok(None) };
        let is_next =
            |word: &&str| self.sees_call(word) || (self.at.sees(word) && holds_query(&group));
        let Some(word) = ["ANY", "SOME", "ALL"].into_iter().find(is_next) else { return Ok(None) };
        self.word_and_parens(word);
        let all = word == "ALL";
        let is_in = op == if all { Comparison::NotEqual } else { Comparison::Equal };
        let test = if holds_query(&group) {
            let form = if is_in { Form::In } else { Form::Quantified { op, all } };
            let query = self.subquery(&group)?;
            Expr::new(
                Kind::Subquery { form, query, outer: Tables::new() },
                span,
                vec![value.clone()],
            )
        } else if is_in {
            Expr::new(
                Kind::InCollection,
                span,
                vec![value.clone(), self.inside(&group, Self::unary)?],
            )
        } else {
            let fix = "only `= ANY` and `<> ALL` take a Rust collection";
            return fail(group.span(), format!("expected a subquery; {fix}"));
        };
        Ok(Some(negated_if(all && is_in, test)))
    }

    fn membership(&mut self, span: Span, value: Expr) -> Result<Expr> {
        let Some(group) = self.at.parens() else {
            return Ok(Expr::new(Kind::InCollection, span, vec![value, self.unary()?]));
        };
        if holds_query(&group) {
            let kind = Kind::Subquery {
                form: Form::In,
                query: self.subquery(&group)?,
                outer: Tables::new(),
            };
            return Ok(Expr::new(kind, span, vec![value]));
        }
        let mut args = vec![value];
        if !group.stream().is_empty() {
            args.extend(self.inside(&group, |parser| parser.separated(Self::expr))?);
        }
        Ok(Expr::new(Kind::InList, span, args))
    }

    fn like(&mut self, span: Span, text: Expr) -> Result<Expr> {
        let ignore_case = !self.at.word("like") && self.at.word("ilike");
        let pattern = self.sum()?;
        let mut escape = None;
        if self.at.word("escape") {
            let literal = self.at.peek(0).map(TokenTree::to_string).unwrap_or_default();
            escape = match literal.chars().collect::<Vec<_>>()[..] {
                ['"' | '\'', c, _]
                | ['"' | '\'', '\\', c @ ('\\' | '\'' | '"'), _]
                | ['r', '"', c, _] => Some(c),
                _ => return self.at.expected("one character in quotes, such as '!'"),
            };
            self.at.bump();
        }
        Ok(Expr::new(Kind::Like { ignore_case, escape }, span, vec![text, pattern]))
    }

    /// What stands beside a comparison. In a string that includes `||`, which is looser than `+`.
    pub(super) fn sum(&mut self) -> Result<Expr> {
        let sum = |parser: &mut Self| {
            parser.arithmetic("+-", |parser| parser.arithmetic("*/%", Self::cast))
        };
        let (mut parts, span) = (vec![sum(self)?], self.at.span());
        while self.program.is_string && self.at.punct("||") {
            parts.push(sum(self)?);
        }
        if parts.len() == 1 { Ok(parts.remove(0)) } else { self.appended(span, parts) }
    }

    fn appended(&mut self, span: Span, mut parts: Vec<Expr>) -> Result<Expr> {
        self.nested(|parser| parts.iter().try_for_each(|_| parser.deepen()))?;
        parts.iter_mut().for_each(quote_as_text);
        Ok(Expr::new(Kind::Function(Function::Append), span, parts))
    }

    fn arithmetic(
        &mut self,
        operators: &str,
        operand: impl Fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        self.nested(|parser| {
            let mut expr = operand(parser)?;
            loop {
                let span = parser.at.span();
                parser.check_no_comment()?;
                let Some(op) = operators.chars().find(|op| parser.at.punct(&op.to_string())) else {
                    return Ok(expr);
                };
                parser.deepen()?;
                expr = Expr::new(Kind::Arithmetic(op), span, vec![expr, operand(parser)?]);
            }
        })
    }

    fn cast(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            let mut expr = parser.unary()?;
            while let (true, Some(TokenTree::Ident(ty))) =
                (parser.at.sees("as"), parser.at.peek(1).cloned())
                && CAST_TYPES.iter().any(|name| ty == name)
            {
                parser.deepen()?;
                parser.at.bump();
                parser.at.bump();
                expr = Expr::new(Kind::Cast(ty.clone()), ty.span(), vec![expr]);
            }
            Ok(expr)
        })
    }

    pub(super) fn unary(&mut self) -> Result<Expr> {
        self.check_no_comment()?;
        let span = self.at.span();
        let Some(op) = ["-", "!", "+", "&"].into_iter().find(|op| self.at.punct(op)) else {
            return self.operand();
        };
        self.deepen()?;
        let operand = self.unary()?;
        Ok(match op {
            "-" => Expr::new(Kind::Negate, span, vec![operand]),
            _ => negated_if(op == "!", operand),
        })
    }

    fn operand(&mut self) -> Result<Expr> {
        let span = self.at.span();
        if let Some(keys) = self.arguments_of("GROUPING")? {
            let call = Call {
                name: "grouping",
                arguments: keys.len(),
                order: Vec::new(),
                distinct: false,
                filtered: false,
                over: None,
            };
            return Ok(Expr::new(Kind::Call(Box::new(call)), span, keys));
        }
        // In a string, each call and each word before text is SQL's, whatever its letter case.
        let is_sql = self.at.group_at(1, Delimiter::Parenthesis).is_some()
            || matches!(self.at.peek(1), Some(TokenTree::Literal(_)));
        if self.program.is_string && is_sql {
            self.at.capitalize();
        }
        let mut value = self.primary()?;
        // The lexer makes `@` of SQL's `::`, which among tokens would continue a Rust path.
        while self.program.is_string && self.at.punct("@") {
            self.deepen()?;
            value = self.cast_to_type(value)?;
        }
        Ok(value)
    }
}
