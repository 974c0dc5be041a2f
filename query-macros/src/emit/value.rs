//! Expressions as `Val`s.

use proc_macro2::{Ident, TokenStream};

use super::{Emitter, Mode, local};
use crate::ast::{Call, Expr, Kind};
use crate::error::{Result, fail};

fn is_literal(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Integer(_) | Kind::Float(_) | Kind::Null)
}

/// Passes the `value` of `expr` through one of the core's checks, which gives one error, on `expr`,
/// if its type does not suit the clause.
pub fn demand(check: &str, expr: &Expr, value: TokenStream) -> TokenStream {
    let check = Ident::new(check, expr.span);
    q_at!(expr.span=> __kq::#check(#value))
}

impl Emitter<'_> {
    pub(super) fn values(&mut self, exprs: &[Expr], mode: Mode) -> Result<Vec<TokenStream>> {
        exprs.iter().map(|expr| self.value(expr, mode)).collect()
    }

    /// Values that rows are grouped, partitioned or joined by.
    pub(super) fn group_keys(&mut self, keys: &[Expr], mode: Mode) -> Result<Vec<TokenStream>> {
        keys.iter().map(|key| Ok(demand("grouped", key, self.value(key, mode)?))).collect()
    }

    /// The argument of an aggregate.
    pub(super) fn aggregated(&mut self, call: &Call, expr: &Expr) -> Result<TokenStream> {
        let value = self.value(expr, Mode::Take)?;
        let value = match call.name {
            "sum" | "checked_sum" => demand("summed", expr, value),
            "avg" | "median" | "quantile" | "variance" | "stddev" => {
                demand("measured", expr, value)
            }
            "min" | "max" => demand("ordered", expr, value),
            _ => value,
        };
        Ok(if call.distinct { demand("grouped", expr, value) } else { value })
    }

    pub(super) fn value(&mut self, expr: &Expr, mode: Mode) -> Result<TokenStream> {
        let (span, args) = (expr.span, &expr.args);
        if let Some(name) = self.computed(expr) {
            return Ok(q_at!(span=> __kq::again(&#name)));
        }
        let text = || expr.to_string();
        Ok(match &expr.kind {
            Kind::Null => q_at!(span=> __kq::null()),
            Kind::Integer(literal) => q_at!(span=> __kq::plain::<::core::primitive::i64>(#literal)),
            Kind::Float(literal) => q_at!(span=> __kq::plain::<::core::primitive::f64>(#literal)),
            Kind::Plain(literal) => q_at!(span=> __kq::plain(#literal)),
            Kind::Text(literal) => q_at!(span=> __kq::text(#literal)),
            Kind::Column { table, fields, .. } => self.column(expr, *table, fields, mode)?,
            Kind::Rust { tokens, uses, place } => self.rust(expr, tokens, uses, *place, mode)?,
            Kind::Method { tail, uses, place } => self.method(expr, tail, uses, *place, mode)?,
            Kind::Output(at) => {
                let column = local("o", *at);
                q_at!(span=> __kq::again(&#column))
            }
            Kind::Cast(ty) if matches!(args[0].kind, Kind::Null) => {
                q_at!(span=> __kq::cast(__kq::null(), |()| 0_u8 as #ty))
            }
            Kind::Cast(ty) => {
                let value = self.value(&args[0], Mode::Peek)?;
                q_at!(span=> __kq::cast(#value, |__value| __value as #ty))
            }
            Kind::Negate | Kind::Abs | Kind::Arithmetic(_)
                if args.iter().any(|arg| matches!(arg.kind, Kind::Null)) =>
            {
                q_at!(span=> __kq::cast(__kq::null(), |()| 0_i64))
            }
            Kind::Negate | Kind::Abs => {
                let (value, text) = (self.value(&args[0], Mode::Peek)?, text());
                let only_negative = matches!(expr.kind, Kind::Abs);
                q_at!(span=> __kq::negate(#value, #only_negative, #text))
            }
            Kind::Arithmetic(op) => {
                let names = [('+', "Add"), ('-', "Sub"), ('*', "Mul"), ('/', "Div")];
                let op =
                    names.iter().find(|(symbol, _)| symbol == op).map_or("Rem", |(_, name)| name);
                let (op, values, text) =
                    (Ident::new(op, span), self.values(args, Mode::Peek)?, text());
                // Both types are known before the call, so that an error can name both.
                q_at!(span=> match (#(#values),*) { __pair => __kq::compute(__kq::#op, __pair, #text) })
            }
            Kind::Case => self.guarded(|emitter| emitter.case(args, mode))?,
            Kind::Coalesce => {
                let mut values = self
                    .guarded(|emitter| emitter.branches(&args.iter().collect::<Vec<_>>(), mode))?;
                let last = values.pop().unwrap_or_default();
                values
                    .iter()
                    .rev()
                    .fold(last, |rest, value| q_at!(span=> __kq::coalesce(#value, || #rest)))
            }
            Kind::NullIf => {
                let value = self.value(&args[0], mode)?;
                let equal = self.compare_with(
                    &q_at!(span=> &__left),
                    crate::ast::Comparison::Equal,
                    &args[1],
                    span,
                )?;
                q_at!(span=> match #value { __left => __kq::null_if(&#equal, __left) })
            }
            Kind::Subquery { form, query, .. } => self.subquery(expr, *form, *query)?,
            Kind::Call(_) => {
                return fail(
                    span,
                    format!("`{expr}` cannot stand here; with SELECT DISTINCT, select it too"),
                );
            }
            Kind::Star | Kind::Name(..) => return fail(span, "expected an expression"),
            _ => self.truth(expr)?,
        })
    }

    /// Values of which one will be chosen. A plain number takes the type of the others.
    pub(super) fn branches(&mut self, exprs: &[&Expr], mode: Mode) -> Result<Vec<TokenStream>> {
        let adapt = !exprs.iter().all(|expr| is_literal(expr));
        let real = exprs.iter().any(|expr| matches!(expr.kind, Kind::Float(_)));
        let branch = |expr: &&Expr| match &expr.kind {
            Kind::Integer(literal) if adapt && real => {
                Ok(q_at!(expr.span=> __kq::real(#literal as ::core::primitive::f64)))
            }
            Kind::Integer(literal) if adapt => Ok(q_at!(expr.span=> __kq::whole(#literal))),
            Kind::Float(literal) if adapt => Ok(q_at!(expr.span=> __kq::real(#literal))),
            _ => self.value(expr, mode),
        };
        exprs.iter().map(branch).collect()
    }

    fn case(&mut self, args: &[Expr], mode: Mode) -> Result<TokenStream> {
        let results: Vec<_> = args.chunks(2).filter_map(<[Expr]>::last).collect();
        let mut values = self.branches(&results, mode)?;
        let mut chosen = values.pop().unwrap_or_default();
        for (arm, value) in args.chunks_exact(2).zip(values).rev() {
            let holds = self.holds(&arm[0], true)?;
            chosen = q_at!(arm[1].span=> __kq::choose(
                if #holds { __kq::Branch::Then(#value) } else { __kq::Branch::Else(#chosen) }
            ));
        }
        Ok(chosen)
    }
}
