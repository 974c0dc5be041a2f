//! Literals, names, pieces of Rust, and `CASE`.

use proc_macro2::{Delimiter, Ident, Literal, Span, TokenTree};

use super::clauses::holds_query;
use super::expr::copied;
use super::{Parser, is_punct};
use crate::ast::{Comparison, Expr, Form, Kind, Tables};
use crate::error::{Result, fail};

/// `None` for a literal that only Rust knows.
fn literal(literal: Literal) -> Option<Kind> {
    let text = literal.to_string();
    let numeric = text.starts_with(|c: char| c.is_ascii_digit());
    let digits = text.replace('_', "");
    let radix = ["0x", "0o", "0b"].iter().any(|prefix| text.starts_with(prefix));
    Some(if text.starts_with(['"', 'r']) {
        Kind::Text(literal)
    } else if numeric && (digits.parse::<i64>().is_ok() || (radix && !text.contains(['u', 'i']))) {
        Kind::Integer(literal)
    } else if numeric && digits.parse::<f64>().is_ok() && text.contains(['.', 'e', 'E']) {
        Kind::Float(literal)
    } else if let (true, Ok(large)) = (numeric, digits.parse()) {
        let mut typed = Literal::u128_suffixed(large);
        typed.set_span(literal.span());
        Kind::Plain(typed.into())
    } else if text.starts_with(['b', 'c']) && text.contains('"') && !text.starts_with("b'") {
        return None;
    } else {
        Kind::Plain(literal.into())
    })
}

/// Whether Rust that ends in these tokens names a place rather than making a value.
fn ends_in_place(tokens: &[TokenTree]) -> bool {
    match tokens {
        [.., before, TokenTree::Group(group)] => {
            group.delimiter() == Delimiter::Bracket && !is_punct(Some(before), '!')
        }
        _ => false,
    }
}

impl Parser {
    /// From its first `?` on, Rust is a method of what stands before.
    fn rust(&mut self, tokens: Vec<TokenTree>, span: Span) -> Result<Expr> {
        let end = tokens.iter().position(|token| is_punct(Some(token), '?'));
        let ((head, tail), mut args) = (tokens.split_at(end.unwrap_or(tokens.len())), Vec::new());
        let is_place = ends_in_place(head) || is_punct(head.first(), '*');
        let kind = Kind::Rust(self.embedding(head, is_place, &mut args)?);
        self.method(Expr::new(kind, span, args), tail, span)
    }

    fn method(&mut self, receiver: Expr, tail: &[TokenTree], span: Span) -> Result<Expr> {
        let is_place = match tail.last() {
            None => return Ok(receiver),
            Some(TokenTree::Group(group)) => group.delimiter() == Delimiter::Bracket,
            Some(last) => !matches!(last, TokenTree::Punct(_)),
        };
        let (span, mut args) = (tail.get(1).map_or(span, TokenTree::span), vec![receiver]);
        let kind = Kind::Method(self.embedding(tail, is_place, &mut args)?);
        Ok(Expr::new(kind, span, args))
    }

    pub(super) fn primary(&mut self) -> Result<Expr> {
        let span = self.at.span();
        let expr = match self.at.peek(0).cloned() {
            Some(TokenTree::Literal(token)) => {
                self.at.bump();
                match literal(token.clone()) {
                    Some(kind) => Expr::leaf(kind, span),
                    None => self.rust(vec![token.into()], span)?,
                }
            }
            Some(TokenTree::Group(group)) => {
                self.at.bump();
                match group.delimiter() {
                    Delimiter::Parenthesis if holds_query(&group) => {
                        let query = self.subquery(&group)?;
                        Expr::leaf(
                            Kind::Subquery { form: Form::Scalar, query, outer: Tables::new() },
                            span,
                        )
                    }
                    Delimiter::Parenthesis => self.inside(&group, Self::parenthesized)?,
                    _ => self.rust(vec![group.into()], span)?,
                }
            }
            Some(TokenTree::Ident(name))
                if !self.at.sees_misplaced_keyword() || self.sees_left_or_right_call() =>
            {
                self.named(name)?
            }
            Some(star)
                if is_punct(Some(&star), '*')
                    && matches!(self.at.peek(1), Some(TokenTree::Ident(_))) =>
            {
                let mut tokens: Vec<_> = self.at.bump().into_iter().chain(self.at.bump()).collect();
                tokens.extend(self.rust_suffixes()?);
                self.rust(tokens, span)?
            }
            _ => return self.at.expected("an expression"),
        };
        let continues = self.at.sees_punct(".") || self.at.sees_punct("?");
        if !continues && self.at.group_at(0, Delimiter::Bracket).is_none() {
            return Ok(expr);
        }
        let tail = self.rust_suffixes()?;
        self.method(expr, &tail, span)
    }

    /// These two functions are named like keywords.
    fn sees_left_or_right_call(&self) -> bool {
        matches!(self.at.peek(0), Some(TokenTree::Ident(name)) if name == "LEFT" || name == "RIGHT")
            && self.at.group_at(1, Delimiter::Parenthesis).is_some()
    }

    fn parenthesized(&mut self) -> Result<Expr> {
        let expr = self.expr()?;
        if self.at.sees_punct(",") {
            return fail(
                self.at.span(),
                "a row of values can only be compared with another, or stand before IN",
            );
        }
        Ok(expr)
    }

    fn named(&mut self, name: Ident) -> Result<Expr> {
        let span = name.span();
        let path_follows = is_punct(self.at.peek(1), ':') || is_punct(self.at.peek(1), '.');
        if !path_follows {
            if let Some(expr) = self.keyword_expr()? {
                return Ok(expr);
            }
            if let Some(literal) = self.time_literal()? {
                return Ok(literal);
            }
        }
        self.at.bump();
        let is_macro =
            self.at.sees_punct("!") && matches!(self.at.peek(1), Some(TokenTree::Group(_)));
        if is_macro
            || self.at.sees_punct("::")
            || self.at.group_at(0, Delimiter::Parenthesis).is_some()
        {
            let mut tokens = vec![name.into()];
            tokens.extend(self.rust_suffixes()?);
            return self.rust(tokens, span);
        }
        let mut fields = Vec::new();
        while self.at.sees_punct(".") {
            let calls = self.at.group_at(2, Delimiter::Parenthesis).is_some()
                || is_punct(self.at.peek(2), ':');
            if calls {
                break;
            }
            let dot = self.at.span();
            self.at.bump();
            // `p.FROM` is a missing name, but `p.from` and `p.end` are fields.
            let missing = self.at.sees_misplaced_keyword()
                && self.at.peek(0).is_none_or(|word| word.to_string() != "select");
            match self.at.bump() {
                Some(field @ TokenTree::Ident(_)) if !missing => fields.push(field),
                Some(TokenTree::Literal(indexes)) if let Some(split) = tuple_indexes(&indexes) => {
                    fields.extend(split)
                }
                Some(star) if is_punct(Some(&star), '*') && fields.is_empty() => break,
                _ => {
                    let path = Expr::leaf(Kind::Name(name, fields), span);
                    return fail(dot, format!("expected a field name after `{path}.`"));
                }
            }
        }
        Ok(Expr::leaf(Kind::Name(name, fields), span))
    }

    /// The expressions that start with a word of SQL.
    fn keyword_expr(&mut self) -> Result<Option<Expr>> {
        let span = self.at.span();
        if self.at.word("null") {
            return Ok(Some(Expr::leaf(Kind::Null, span)));
        }
        if let Some(word) = ["true", "false"].into_iter().find(|word| self.at.word(word)) {
            return Ok(Some(Expr::leaf(Kind::Plain(Ident::new(word, span).into()), span)));
        }
        if self.at.word("case") {
            return self.case(span).map(Some);
        }
        let Some(group) = self.at.group_at(1, Delimiter::Parenthesis) else { return Ok(None) };
        if self.at.word("exists") {
            self.at.bump();
            let kind = Kind::Subquery {
                form: Form::Exists,
                query: self.subquery(&group)?,
                outer: Tables::new(),
            };
            return Ok(Some(Expr::leaf(kind, span)));
        }
        self.call(&group)
    }

    fn case(&mut self, span: Span) -> Result<Expr> {
        let subject = if self.at.sees("when") { None } else { Some(self.expr()?) };
        let mut args = Vec::new();
        while args.is_empty() || self.at.sees("when") {
            self.at.expect("when")?;
            let when = self.expr()?;
            args.push(match &subject {
                Some(subject) => Expr::new(
                    Kind::Compare(Comparison::Equal),
                    when.span,
                    vec![copied(subject)?, when],
                ),
                None => when,
            });
            self.at.expect("then")?;
            args.push(self.expr()?);
        }
        args.push(if self.at.word("else") { self.expr()? } else { Expr::leaf(Kind::Null, span) });
        self.at.expect("end")?;
        Ok(Expr::new(Kind::Case, span, args))
    }

    /// What can follow a Rust name: paths, generic arguments, calls, fields, indexes, `?`.
    pub(super) fn rust_suffixes(&mut self) -> Result<Vec<TokenTree>> {
        let mut tokens = Vec::new();
        loop {
            let is_name = |ahead| {
                matches!(self.at.peek(ahead), Some(TokenTree::Ident(_) | TokenTree::Literal(_)))
            };
            let length = match self.at.peek(0) {
                Some(TokenTree::Group(group)) if group.delimiter() != Delimiter::Brace => 1,
                _ if self.at.sees_punct("!")
                    && matches!(self.at.peek(1), Some(TokenTree::Group(_))) =>
                {
                    2
                }
                _ if self.at.sees_punct("?") => 1,
                _ if self.at.sees_punct("::") && is_name(2) => 3,
                _ if self.at.sees_punct("::") && is_punct(self.at.peek(2), '<') => {
                    self.generics_end()?
                }
                _ if self.at.sees_punct(".") && is_name(1) => 2,
                _ if self.at.sees_punct(".") => {
                    return fail(self.at.span(), "expected a field or a method after `.`");
                }
                _ => return Ok(tokens),
            };
            tokens.extend((0..length).filter_map(|_| self.at.bump()));
        }
    }

    /// The number of tokens in the `::<..>` that comes next.
    fn generics_end(&self) -> Result<usize> {
        let mut open = 0;
        for ahead in (2..).take_while(|&ahead| self.at.peek(ahead).is_some()) {
            open += i32::from(is_punct(self.at.peek(ahead), '<'))
                - i32::from(is_punct(self.at.peek(ahead), '>'));
            if open == 0 {
                return Ok(ahead + 1);
            }
        }
        fail(self.at.span(), "these generic arguments are not closed with `>`")
    }
}

/// `0`, or the `0.1` that the lexer makes of `pair.0.1`.
fn tuple_indexes(literal: &Literal) -> Option<Vec<TokenTree>> {
    let index = |digits: &str| {
        let mut index = Literal::usize_unsuffixed(digits.parse().ok()?);
        index.set_span(literal.span());
        Some(index.into())
    };
    literal.to_string().split('.').map(index).collect()
}
