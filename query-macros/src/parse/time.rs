//! Literals of time, `EXTRACT` and `DATE_TRUNC`.

use proc_macro2::{Span, TokenTree};

use super::Parser;
use crate::ast::{Expr, Kind};
use crate::calendar;
use crate::error::{Result, fail};
use crate::function::{Field, Function, TimeLiteral};
use crate::text::{list, unquoted};

/// The first [`UNITS`] are those of `DATE_TRUNC`.
const FIELDS: [Field; 13] = {
    use Field::*;
    [Year, Quarter, Month, Week, Day, Hour, Minute, Second, Dow, IsoDow, Doy, IsoYear, Epoch]
};
const UNITS: usize = 8;

pub(super) fn date(text: &str, span: Span) -> Result<TimeLiteral> {
    match calendar::time(text).filter(|_| !text.contains(':')) {
        Some(date) => Ok(date),
        None => {
            fail(span, format!("`{text}` is not a date: write a day that exists, as in 2025-01-31"))
        }
    }
}

impl Parser {
    /// Parses a literal of time if one comes next.
    pub(super) fn time_literal(&mut self) -> Result<Option<Expr>> {
        let Some(TokenTree::Literal(literal)) = self.at.peek(1) else { return Ok(None) };
        let (span, text) = (literal.span(), unquoted(literal));
        let kind = if self.at.word("date") {
            Kind::Time(date(&text, span)?)
        } else if self.at.word("timestamp") || self.at.word("timestamptz") {
            let Some(time) = calendar::time(&text) else {
                let form = "as in 2025-01-31 09:30:00, perhaps with an offset such as +01:00";
                return fail(
                    span,
                    format!("`{text}` is not a time: write one that exists, {form}"),
                );
            };
            Kind::Time(time)
        } else if self.at.word("interval") {
            self.at.bump();
            return self.interval(text, span).map(Some);
        } else {
            return Ok(None);
        };
        self.at.bump();
        Ok(Some(Expr::leaf(kind, span)))
    }

    /// A number alone takes its unit from the word after it: `INTERVAL "3" DAY`.
    fn interval(&mut self, mut text: String, span: Span) -> Result<Expr> {
        if text.parse::<i64>().is_ok()
            && let Some(unit) = self.at.ident()
        {
            text = format!("{text} {unit}");
        }
        let Some(interval) = calendar::interval(&text) else {
            let form = "whole numbers of years, months, weeks, days, hours, minutes or seconds";
            return fail(
                span,
                format!("`{text}` is not an interval: write {form}, as in `1 month 2 days`"),
            );
        };
        Ok(Expr::leaf(Kind::Interval(interval), span))
    }

    /// The inside of `EXTRACT(..)` or `DATE_PART(..)`.
    pub(super) fn extract(&mut self) -> Result<(Function, Vec<Expr>)> {
        let field = self.time_field(&FIELDS)?;
        if !self.at.punct(",") {
            self.at.expect("from")?;
        }
        Ok((Function::Extract(field), vec![self.expr()?]))
    }

    /// The inside of `DATE_TRUNC(..)`.
    pub(super) fn date_trunc(&mut self) -> Result<(Function, Vec<Expr>)> {
        let unit = self.time_field(&FIELDS[..UNITS])?;
        if !self.at.punct(",") {
            return self.at.expected("a comma and a date");
        }
        Ok((Function::DateTrunc(unit), vec![self.expr()?]))
    }

    /// One of `fields`, with or without quotes.
    fn time_field(&mut self, fields: &[Field]) -> Result<Field> {
        let word = match self.at.peek(0) {
            Some(TokenTree::Literal(text)) => unquoted(text),
            other => other.map(TokenTree::to_string).unwrap_or_default(),
        };
        let Some(&field) = fields.iter().find(|field| field.name() == word.to_uppercase()) else {
            let names = list(fields.iter().map(|field| field.name()), ", ");
            return self.at.expected(&format!("one of {names}"));
        };
        self.at.bump();
        Ok(field)
    }
}
