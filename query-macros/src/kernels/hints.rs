//! Tells a source of the conditions and the order that an index could serve.

use proc_macro2::{Ident, TokenStream};

use super::filter::both;
use super::operator::Top;
use super::{Printer, names, tree};
use crate::ast::{Comparison, Expr, Kind, TableId};
use crate::error::Result;

/// A column by its field names.
pub fn column(expr: &Expr) -> Option<TokenStream> {
    let Kind::Column { fields, .. } = &expr.kind else { return None };
    let names = fields.iter().map(|field| field.to_string().trim_start_matches("r#").to_owned());
    (!fields.is_empty()).then(|| q!(__kq::ColumnName(&[#(#names),*])))
}

/// A literal or a Rust value, which is at hand before any row is read.
fn is_operand(expr: &Expr) -> bool {
    match expr.kind {
        Kind::Null => false,
        Kind::Negate => is_operand(&expr.args[0]),
        Kind::Rust(_) | Kind::Method(_) => expr.is_constant(),
        Kind::Interval(_) => false,
        _ if expr.as_shift().is_some() => expr.is_constant() && !expr.calls_rust(),
        _ => expr.is_literal(),
    }
}

/// The `Option<FirstRows>` for a source whose rows go straight to `top`.
pub fn first_rows(top: Option<&Top<'_>>) -> TokenStream {
    let Some((Top { keys, cut }, column)) =
        top.and_then(|top| Some((top, column(&top.keys[0].expr)?)))
    else {
        return q!(__kq::None);
    };
    let (descending, nulls_first, more_parts) =
        (keys[0].direction.descending, keys[0].direction.nulls_first, keys.len() > 1);
    q!(__kq::Some(__kq::FirstRows {
        column: #column, descending: #descending, nulls_first: #nulls_first, more_parts: #more_parts, cut: #cut,
    }))
}

impl Printer<'_> {
    /// A function that gives the hints in a source's `conditions`. It first tests those that read
    /// no row, since they may guard the operands.
    pub(super) fn hints(
        &mut self,
        table: TableId,
        conditions: &[Expr],
        first_rows: &TokenStream,
    ) -> Result<TokenStream> {
        let (mut hints, mut guards, mut needed) = (Vec::new(), Vec::new(), 0);
        for condition in conditions {
            let found = self.constraints(condition)?;
            needed = if found.is_empty() { needed } else { guards.len() };
            hints.extend(found);
            guards.extend(Some(condition.clone()).filter(Expr::is_constant));
        }
        let hints = if hints.is_empty() {
            q!(__kq::no_hints)
        } else {
            let (guards, hints) = (self.all_hold(&guards[..needed])?, both(&hints));
            q!(__kq::hints(|| __kq::Ok(if #guards { __kq::Some(#hints) } else { __kq::None })))
        };
        if self.define(&names::numbered("access_path", table)) {
            let (alias, source) =
                (self.program.tables[table].alias.to_string(), names::source(table));
            self.access_paths.push(q!((#alias, #source.access_path(#hints, #first_rows))));
        }
        Ok(hints)
    }

    fn constraints(&mut self, condition: &Expr) -> Result<Vec<TokenStream>> {
        let mut found = Vec::new();
        let mut hint = |value, constraint: TokenStream| {
            found.extend(column(value).map(|column| q!(__kq::Hint(#column, #constraint))));
        };
        let comparisons = match (&condition.kind, &condition.args[..]) {
            (Kind::Compare(op), [left, right]) => {
                vec![(left, *op, right), (right, op.mirrored(), left)]
            }
            (Kind::Between, [value, low, high]) => {
                vec![(value, Comparison::AtLeast, low), (value, Comparison::AtMost, high)]
            }
            (Kind::InList, [value, items @ ..]) if items.iter().all(is_operand) => {
                let items = items.iter().map(|item| self.search_key(item));
                let items = tree(items.collect::<Result<Vec<_>>>()?);
                hint(value, q!(__kq::OneOf(#items)));
                Vec::new()
            }
            (Kind::InCollection, [value, collection])
                if let Some(list) = self.value_list(collection)? =>
            {
                hint(value, q!(__kq::OneOf(#list)));
                Vec::new()
            }
            _ => Vec::new(),
        };
        for (value, op, operand) in comparisons {
            if op != Comparison::NotEqual && is_operand(operand) {
                let (op, operand) =
                    (Ident::new(&format!("{op:?}"), value.span), self.search_key(operand)?);
                hint(value, q!(__kq::Compared(__kq::#op, #operand)));
            }
        }
        Ok(found)
    }
}
