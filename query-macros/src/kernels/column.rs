//! Columns and pieces of Rust: where the user's own tokens enter the generated code.

use proc_macro2::{Span, TokenStream, TokenTree};

use super::{Mode, Printer, names};
use crate::ast::{Expr, Fragment, Kind, TableId};
use crate::error::{Result, fail};

/// The `Val` of an expression that makes a value.
pub fn owned(span: Span, value: &TokenStream) -> TokenStream {
    q_at!(span=> match #value { __value => __kq::probe(&__value).own(__value) })
}

/// The `Val` of an `Outcome`'s value. Unlike `owned` of `checked`, it lets the value's type wait
/// for that of an integer literal, instead of falling back to `!`.
pub fn owned_outcome(span: Span, outcome: &TokenStream) -> TokenStream {
    q_at!(span=> match #outcome {
        __kq::Ok(__value) => __kq::probe(&__value).own(__value),
        __kq::Err(__halt) => return __kq::Err(__halt),
    })
}

/// The `Val` of a place. `ownership` says how a value that is kept is taken out of it.
pub fn placed(
    span: Span,
    reference: &TokenStream,
    mode: Mode,
    ownership: &TokenStream,
) -> TokenStream {
    match mode {
        Mode::Peek => {
            q_at!(span=> match #reference { __place => __kq::probe(__place).peek(__place) })
        }
        Mode::Take => {
            q_at!(span=> match #reference { __place => __kq::probe(__place).take(__place, #ownership) })
        }
    }
}

/// Binds the aliases that a piece of Rust names to their rows, around `value`.
pub fn with_aliases(rust: &Fragment, span: Span, value: &TokenStream) -> TokenStream {
    let aliases = rust.uses.iter().map(|(alias, table)| {
        let row = names::at(names::row(*table), span);
        q!(let #alias = #row;)
    });
    q_at!(span=> { #(#aliases)* #value })
}

/// The `Val` of Rust that runs each time that it is reached.
pub fn in_place(rust: &Fragment, span: Span, mode: Mode) -> TokenStream {
    let tokens = &rust.tokens;
    let value = match rust.is_place {
        true => placed(span, &q_at!(span=> &#tokens), mode, &q!(__kq::Clones)),
        false => owned(span, tokens),
    };
    with_aliases(rust, span, &value)
}

impl Printer<'_> {
    /// A `Parent` for the struct at `fields` of a table's row.
    pub(super) fn parent(&self, table: TableId, fields: &[TokenTree], span: Span) -> TokenStream {
        let row = names::at(names::row(table), span);
        let start = match self.scope.optional.contains(&table) {
            true => q_at!(span=> __kq::optional(#row)),
            false => q_at!(span=> __kq::present(#row)),
        };
        q_at!(span=> #start #(.step(|__row| match &__row.#fields { __place => __kq::probe(__place).enter(__place) }))*)
    }

    /// An iterator over a collection that is a column.
    pub(super) fn elements(&self, collection: &Expr) -> Result<TokenStream> {
        let Kind::Column { table, fields, .. } = &collection.kind else {
            return fail(
                collection.span,
                "IN takes a list in parentheses, a subquery, a Rust collection or a column",
            );
        };
        let parent = self.parent(*table, fields, collection.span);
        Ok(q_at!(collection.span=> __kq::elements(#parent)))
    }

    pub(super) fn column(
        &self,
        table: TableId,
        fields: &[TokenTree],
        span: Span,
        mode: Mode,
    ) -> TokenStream {
        let ownership = self.ownership(table);
        self.through_parents(table, fields, span, |row, field| match field {
            [field] if fields.len() == 1 && self.scope.scanned == Some(table) => {
                placed(span, &q_at!(span=> __tuple.stream(&#row.#field)), mode, &ownership)
            }
            [field] => placed(span, &q_at!(span=> &#row.#field), mode, &ownership),
            _ if mode == Mode::Take => q_at!(span=> __kq::probe(#row).take_row(#row, #ownership)),
            _ => placed(span, &row, mode, &ownership),
        })
    }

    /// The `Val` that `read` makes of the last of `fields`, if any, and the struct that has it.
    /// It is null where that struct is missing.
    pub(super) fn through_parents(
        &self,
        table: TableId,
        fields: &[TokenTree],
        span: Span,
        read: impl Fn(TokenStream, &[TokenTree]) -> TokenStream,
    ) -> TokenStream {
        let (way, last) = fields.split_at(fields.len().saturating_sub(1));
        if way.is_empty() && !self.scope.optional.contains(&table) {
            let row = names::at(names::row(table), span);
            return read(q!(#row), last);
        }
        let (parent, read) = (self.parent(table, way, span), read(q_at!(span=> __row), last));
        q_at!(span=> #parent.read(|__row| #read))
    }

    pub(super) fn rust(&mut self, rust: &Fragment, span: Span, mode: Mode) -> TokenStream {
        if rust.is_name() && rust.is_place {
            placed(span, &self.constant(rust, span), mode, &q!(__kq::Lends))
        } else if rust.uses.is_empty() && (!self.scope.is_branch || self.program.has_parameters()) {
            placed(span, &self.constant(rust, span), mode, &q!(__kq::Clones))
        } else {
            in_place(rust, span, mode)
        }
    }
}
