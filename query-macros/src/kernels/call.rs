//! Methods, Rust with SQL in its arguments, and `?`.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

use super::column::{in_place, owned, placed, with_aliases};
use super::{Mode, Printer, names};
use crate::ast::{Expr, Fragment, Kind};
use crate::error::Result;
use crate::parse::is_punct;

impl Expr {
    /// Whether a `?` in it makes the Rust around it null, when it is null itself.
    fn passes_null_on(&self) -> bool {
        match &self.kind {
            Kind::Method(tail) => tail.has_question_mark() || self.args[0].passes_null_on(),
            Kind::Arithmetic(_) | Kind::Negate | Kind::Cast(_) | Kind::Compare(_) | Kind::Not => {
                self.args.iter().any(Self::passes_null_on)
            }
            _ => false,
        }
    }
}

/// `value`, with what is in `option` bound to `name`, or null.
fn unless_none(
    span: Span,
    option: &TokenStream,
    name: &TokenStream,
    value: &TokenStream,
) -> TokenStream {
    q_at!(span=> __kq::flatten(__kq::Option::map(#option, |#name| #value)))
}

/// The calls and fields that follow a receiver, in the runs between each two `?`.
struct Chain<'c> {
    runs: &'c [&'c [TokenTree]],
    is_place: bool,
    span: Span,
}

impl Chain<'_> {
    /// The chain after its first `?`.
    fn rest(&self) -> Self {
        Self { runs: &self.runs[1..], ..*self }
    }

    fn on(&self, receiver: &TokenStream, mode: Mode, ownership: &TokenStream) -> TokenStream {
        let (span, run) = (self.span, self.runs[0]);
        let value = q_at!(span=> #receiver #(#run)*);
        match (self.runs.len(), run.last()) {
            (1, _) if self.is_place => placed(span, &q_at!(span=> &#value), mode, ownership),
            (1, _) => owned(span, &value),
            (_, Some(TokenTree::Group(call))) if call.delimiter() == Delimiter::Parenthesis => {
                self.rest().on_option(&value)
            }
            _ => self.rest().on_option(&q_at!(span=> __kq::Option::as_ref(&#value))),
        }
    }

    /// What is in the `Option` may be a temporary, so a field of it is cloned.
    fn on_option(&self, option: &TokenStream) -> TokenStream {
        let present = q_at!(self.span=> __present);
        unless_none(self.span, option, &present, &self.on(&present, Mode::Take, &q!(__kq::Clones)))
    }
}

impl Printer<'_> {
    /// The `Val` of a `Rust` or a `Method` node that is not one piece of Rust.
    pub(super) fn call(&mut self, expr: &Expr, rust: &Fragment, mode: Mode) -> Result<TokenStream> {
        let is_plain_method = matches!(expr.kind, Kind::Method(_))
            && expr.args.len() == 1
            && !rust.has_question_mark();
        if !expr.is_constant() || self.scope.is_branch || is_plain_method {
            return self.with_arguments(expr, rust, mode);
        }
        let name = names::numbered("call", rust.id);
        let value =
            self.prepared(name, expr, |printer| printer.with_arguments(expr, rust, Mode::Take))?;
        Ok(q_at!(expr.span=> __kq::again(#value)))
    }

    fn with_arguments(&mut self, expr: &Expr, rust: &Fragment, mode: Mode) -> Result<TokenStream> {
        let (span, is_method) = (expr.span, matches!(expr.kind, Kind::Method(_)));
        let mut value = match expr.with_receiver() {
            Some(whole) => in_place(&whole, span, mode),
            None => self.method(&expr.args[0], rust, span, mode)?,
        };
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for (at, arg) in expr.args.iter().enumerate().skip(usize::from(is_method)) {
            let (name, argument) =
                (Fragment::placeholder(at, arg.span), self.value(arg, Mode::Peek)?);
            values.push(if arg.passes_null_on() {
                value = unless_none(span, &q!(#name), &q!(#name), &value);
                q_at!(arg.span=> __kq::if_present(#argument))
            } else {
                q_at!(arg.span=> __kq::out(#argument))
            });
            names.push(name);
        }
        Ok(if names.is_empty() {
            value
        } else {
            q_at!(span=> match (#(#values,)*) { (#(#names,)*) => #value })
        })
    }

    /// A method gets its receiver as Rust would: a column as declared, and a computed value with
    /// its `Option` if it has one. It is skipped, giving null, where the column's struct is missing.
    fn method(
        &mut self,
        receiver: &Expr,
        tail: &Fragment,
        span: Span,
        mode: Mode,
    ) -> Result<TokenStream> {
        let tokens = Vec::from_iter(tail.tokens.clone());
        let runs = Vec::from_iter(tokens.split(|token| is_punct(Some(token), '?')));
        let chain = Chain { runs: &runs, is_place: tail.is_place, span };
        let value = match &receiver.kind {
            _ if runs.iter().all(|run| run.is_empty()) => self.value(receiver, mode)?,
            Kind::Column { table, fields, .. } if runs[0].is_empty() => {
                let read = chain.rest().on(&q_at!(span=> __row), mode, &self.ownership(*table));
                let parent = self.parent(*table, fields, receiver.span);
                q_at!(span=> #parent.read(|__row| #read))
            }
            Kind::Column { table, fields, .. } => {
                let read = |row, field: &[TokenTree]| {
                    chain.on(&q_at!(span=> #row #(.#field)*), mode, &self.ownership(*table))
                };
                self.through_parents(*table, fields, receiver.span, read)
            }
            _ => match self.value(receiver, mode)? {
                value if runs[0].is_empty() => {
                    chain.rest().on_option(&q_at!(span=> __kq::if_present(#value)))
                }
                value if receiver.passes_null_on() => {
                    chain.on_option(&q_at!(span=> __kq::if_present(#value)))
                }
                value => chain.on(&q_at!(span=> __kq::out(#value)), mode, &q!(__kq::Clones)),
            },
        };
        Ok(with_aliases(tail, span, &value))
    }
}
