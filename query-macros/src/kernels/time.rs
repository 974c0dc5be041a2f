//! Arithmetic with intervals and date literals, `EXTRACT` and `DATE_TRUNC`.

use proc_macro2::{Ident, TokenStream};

use super::{Mode, Printer, checked};
use crate::ast::{Expr, Kind};
use crate::error::Result;
use crate::function::Field;

impl Expr {
    /// Whether it is an `INTERVAL`, or a multiple or a sum of them.
    fn is_interval(&self) -> bool {
        match self.kind {
            Kind::Interval(_) => true,
            Kind::Negate | Kind::Arithmetic('*') => self.args.iter().any(Self::is_interval),
            Kind::Arithmetic('+' | '-') => self.args.iter().all(Self::is_interval),
            _ => false,
        }
    }

    /// The time and the interval, if it adds one to the other or takes one from it.
    pub(super) fn as_shift(&self) -> Option<(&Self, &Self)> {
        let (&Kind::Arithmetic(op @ ('+' | '-')), [a, b]) = (&self.kind, &self.args[..]) else {
            return None;
        };
        match (a.is_interval(), b.is_interval()) {
            (false, true) => Some((a, b)),
            (true, false) if op == '+' => Some((b, a)),
            _ => None,
        }
    }

    /// Whether it is a time that has no type yet.
    fn is_untyped_time(&self) -> bool {
        matches!(self.kind, Kind::Time(_))
            || self
                .as_shift()
                .is_some_and(|(time, interval)| time.is_untyped_time() && interval.is_constant())
    }
}

impl Printer<'_> {
    pub(super) fn time(&mut self, expr: &Expr) -> Result<TokenStream> {
        match expr.kind {
            Kind::Null => Ok(q_at!(expr.span=> __kq::no_time())),
            _ => self.value(expr, Mode::Peek),
        }
    }

    pub(super) fn shift(
        &mut self,
        expr: &Expr,
        time: &Expr,
        interval: &Expr,
    ) -> Result<TokenStream> {
        let (span, text) = (expr.span, expr.to_string());
        let print = |printer: &mut Self| {
            let mut value = printer.time(time)?;
            if interval
                .find(&|part| matches!(&part.kind, Kind::Interval(own) if own.nanos != 0))
                .is_some()
            {
                value = q_at!(time.span=> __kq::with_time_of_day(#value));
            }
            let interval = printer.value(interval, Mode::Peek)?;
            let subtracts = matches!(expr.kind, Kind::Arithmetic('-'));
            Ok(checked(span, &q_at!(span=> __kq::shift((#value, #interval), #subtracts, #text))))
        };
        if !expr.is_constant() || (self.scope.is_branch && expr.calls_rust()) {
            return print(self);
        }
        let name = self.fresh("time");
        self.prepared(name, expr, print).map(|time| q_at!(span=> __kq::again(#time)))
    }

    /// The two `Val`s of `a - b`, if one is a date literal, which takes the type of the other.
    pub(super) fn time_difference(&mut self, expr: &Expr) -> Result<Option<TokenStream>> {
        let (Kind::Arithmetic('-'), [a, b]) = (&expr.kind, &expr.args[..]) else { return Ok(None) };
        let (time, literal, pair) = match (a.is_untyped_time(), b.is_untyped_time()) {
            (false, true) => (a, b, q!((__time, __literal))),
            (true, false) => (b, a, q!((__literal, __time))),
            _ => return Ok(None),
        };
        let (span, text) = (expr.span, literal.to_string());
        let (time, literal) = (self.value(time, Mode::Peek)?, self.value(literal, Mode::Peek)?);
        let literal = checked(span, &q_at!(span=> __kq::beside(&__time, #literal, #text)));
        Ok(Some(q_at!(span=> match #time { __time => match #literal { __literal => #pair } })))
    }

    pub(super) fn extract(&mut self, field: Field, time: &Expr) -> Result<TokenStream> {
        let (span, time) = (time.span, self.time(time)?);
        let name = match field {
            Field::Day => "day_field",
            Field::Hour => "hour_field",
            Field::Minute => "minute_field",
            Field::Second => "second_field",
            Field::Epoch => "epoch_field",
            _ => {
                let field = Ident::new(&format!("{field:?}"), span);
                return Ok(q_at!(span=> __kq::calendar_field(#time, __kq::CalendarField::#field)));
            }
        };
        let name = Ident::new(name, span);
        Ok(q_at!(span=> __kq::#name(#time)))
    }

    pub(super) fn date_trunc(&mut self, call: &Expr, unit: Field) -> Result<TokenStream> {
        let (span, time, text) = (call.args[0].span, self.time(&call.args[0])?, call.to_string());
        let unit = Ident::new(&format!("{unit:?}"), span);
        Ok(checked(span, &q_at!(span=> __kq::date_trunc(#time, __kq::TimeUnit::#unit, #text))))
    }
}
