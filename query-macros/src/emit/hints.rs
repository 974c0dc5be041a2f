//! Tells a source of the conditions and the order that an index could serve.

use proc_macro2::{Ident, TokenStream};

use super::{Emitter, Mode, local};
use crate::ast::{Comparison, Expr, Kind, SortPart, TableId};
use crate::error::Result;

fn column(expr: &Expr) -> Option<TokenStream> {
    let Kind::Column { fields, .. } = &expr.kind else { return None };
    let names = fields.iter().map(|field| field.to_string().trim_start_matches("r#").to_owned());
    (!fields.is_empty()).then(|| q!(__kq::Column(&[#(#names),*])))
}

/// A literal or a Rust value, which is at hand before any row is read.
fn is_operand(expr: &Expr) -> bool {
    match expr.kind {
        Kind::Negate => is_operand(&expr.args[0]),
        Kind::Integer(_) | Kind::Float(_) | Kind::Text(_) | Kind::Plain(_) => true,
        Kind::Rust { .. } | Kind::Method { .. } => expr.is_constant(),
        _ => false,
    }
}

impl Comparison {
    /// The operator that says the same with its sides swapped.
    fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
    }
}

impl Emitter<'_> {
    pub(super) fn narrow(&mut self, table: TableId, conditions: &[Expr]) -> Result<()> {
        for condition in conditions {
            match (&condition.kind, &condition.args[..]) {
                (Kind::Compare(op), [left, right]) => {
                    self.narrow_by(table, left, *op, right)?;
                    self.narrow_by(table, right, op.mirrored(), left)?;
                }
                (Kind::Between, [value, low, high]) => {
                    self.narrow_by(table, value, Comparison::AtLeast, low)?;
                    self.narrow_by(table, value, Comparison::AtMost, high)?;
                }
                (Kind::InList, [value, items @ ..])
                    if column(value).is_some() && items.iter().all(is_operand) =>
                {
                    let items = super::tree(&self.values(items, Mode::Peek)?);
                    self.hint(table, value, &q!(__kq::OneOf(#items)));
                }
                (Kind::InCollection, [value, _]) if let Some(list) = self.value_list(condition) => {
                    self.hint(table, value, &q!(__kq::OneOf(&#list)));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn narrow_by(
        &mut self,
        table: TableId,
        value: &Expr,
        op: Comparison,
        operand: &Expr,
    ) -> Result<()> {
        if op != Comparison::NotEqual && column(value).is_some() && is_operand(operand) {
            let (op, operand) =
                (Ident::new(&format!("{op:?}"), value.span), self.value(operand, Mode::Peek)?);
            self.hint(table, value, &q!(__kq::Compared(__kq::#op, #operand)));
        }
        Ok(())
    }

    fn hint(&mut self, table: TableId, value: &Expr, hint: &TokenStream) {
        let source = local("s", table);
        self.hints
            .extend(column(value).map(|column| q!(let #source = #source.narrow(#column, #hint);)));
    }

    /// Says that only the first rows of `table` under `order` are wanted.
    pub(super) fn first_rows(&mut self, table: TableId, order: &[SortPart], cut: &TokenStream) {
        let (source, more) = (local("s", table), order.len() > 1);
        let Some(SortPart { expr, descending, nulls_first }) = order.first() else { return };
        self.hints.extend(column(expr).map(|column| {
            q!(let #source = #source.first_rows(__kq::FirstRows(#column, [#descending, #nulls_first, #more], #cut));)
        }));
    }
}
