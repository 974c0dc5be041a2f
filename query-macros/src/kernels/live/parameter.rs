//! Rust that reads no row, which a live query evaluates when it is declared.
//!
//! A guard that reads no row either is tested then too, so that `least.is_none() OR p.stock >=
//! least.unwrap()` holds. What it rules out is left as a halt, which no row that passes can reach.

use proc_macro2::{Ident, Span, TokenStream};

use super::detached;
use crate::ast::{Body, Expr, Fragment, Kind, Program};
use crate::error::Result;
use crate::kernels::constant::forced;
use crate::kernels::{Printer, Scope, names};

/// The conditions under any of which `expr` skips its part `fragment`, if it has that part.
fn skips(expr: &Expr, fragment: usize) -> Option<Vec<Expr>> {
    if expr.as_fragment().is_some_and(|rust| rust.id == fragment) {
        return Some(Vec::new());
    }
    let (at, inner) =
        expr.args.iter().enumerate().find_map(|(at, arg)| Some((at, skips(arg, fragment)?)))?;
    let apply = |kind, arg: &Expr| Expr::new(kind, arg.span, vec![arg.clone()]);
    let earlier = expr.args[..at].iter().enumerate().filter(|(_, arg)| arg.is_constant());
    let own = earlier.flat_map(|(position, arg)| match expr.kind {
        Kind::And => vec![apply(Kind::Not, arg)],
        Kind::Or => vec![arg.clone()],
        Kind::Coalesce => vec![apply(Kind::Not, &apply(Kind::IsNull, arg))],
        Kind::Case if position % 2 == 1 => Vec::new(),
        Kind::Case if position + 1 == at => vec![apply(Kind::Not, arg), apply(Kind::IsNull, arg)],
        Kind::Case => vec![arg.clone()],
        _ => Vec::new(),
    });
    Some(own.chain(inner).collect())
}

/// The conditions that read no row, and under any of which a piece of Rust is not to run.
pub fn guards(program: &Program, fragment: usize) -> Vec<Expr> {
    let mut exprs = Vec::new();
    for query in &program.queries {
        exprs.extend(query.results());
        if let Body::Select(select) = &query.body {
            exprs.extend(
                select
                    .from
                    .iter()
                    .flat_map(|join| &join.on)
                    .chain(&select.filter)
                    .chain(&select.group),
            );
        }
    }
    exprs.into_iter().find_map(|expr| skips(expr, fragment)).unwrap_or_default()
}

impl Printer<'_> {
    /// A reference to an owned copy of a Rust value.
    pub(in crate::kernels) fn live_constant(&mut self, rust: &Fragment, span: Span) -> TokenStream {
        let (name, tokens) = (names::numbered("constant", rust.id), &rust.tokens);
        let value =
            if rust.is_place { q_at!(span=> __kq::live::copied(&#tokens)) } else { tokens.clone() };
        let value = detached(span, &value);
        let guards = if rust.is_name() { Vec::new() } else { guards(self.program, rust.id) };
        if guards.is_empty() {
            if self.define(&name) {
                self.constants.extend(q!(let #name = #value;));
            }
            let name = names::at(name, span);
            return q_at!(span=> &#name);
        }
        let guarded = self.live_prepared(name, span, |printer| {
            let is_skipped = printer.holds(&Expr::new(Kind::Or, span, guards), true)?;
            Ok(q!(if #is_skipped { return __kq::Err(__kq::Halt::Enough) } else { #value }))
        });
        guarded.unwrap_or_else(|error| error.to_tokens())
    }

    /// A reference to what `print` gives, kept in the variable `name`. A failure waits there for a
    /// row that needs the value.
    pub(in crate::kernels) fn live_prepared(
        &mut self,
        name: Ident,
        span: Span,
        print: impl FnOnce(&mut Self) -> Result<TokenStream>,
    ) -> Result<TokenStream> {
        if self.define(&name) {
            let value = detached(span, &self.within(Scope::default(), print)?);
            self.constants.extend(
                q!(let #name = ::std::boxed::Box::new(__kq::attempt(|| __kq::Ok(#value)));),
            );
        }
        Ok(forced(span, &names::at(name, span)))
    }
}
