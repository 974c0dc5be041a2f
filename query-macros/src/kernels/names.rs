//! The variables of the generated code.

use proc_macro2::{Ident, Span};

use super::Printer;
use crate::ast::{ColumnId, TableId};

pub fn numbered(stem: &str, number: usize) -> Ident {
    Ident::new(&format!("__{stem}_{number}"), Span::mixed_site())
}

/// `name`, for a use whose errors are to point at `span`.
pub fn at(mut name: Ident, span: Span) -> Ident {
    name.set_span(name.span().located_at(span));
    name
}

/// A reference to a table's current row, or an `Option` of one.
pub fn row(table: TableId) -> Ident {
    numbered("row", table)
}

/// The `Val` of a computed column.
pub fn column(column: ColumnId) -> Ident {
    numbered("column", column)
}

/// A Rust source, opened.
pub fn source(table: TableId) -> Ident {
    numbered("source", table)
}

pub fn shared_keys(id: usize) -> Ident {
    numbered("shared_keys", id)
}

impl Printer<'_> {
    /// A name that is given once. No stem is used both here and with [`numbered`].
    pub(super) fn fresh(&mut self, stem: &str) -> Ident {
        self.variables += 1;
        numbered(stem, self.variables)
    }
}
