//! The fields of a table's rows that a live query has to keep.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use super::Dataflow;
use crate::ast::{Expr, Kind, TableId};
use crate::parse::{is_member, is_punct};

pub enum Fields {
    Named(Vec<ReadField>),
    /// The whole row, which is used here.
    All(Span),
}

pub struct ReadField {
    pub name: Ident,
    /// Whether Rust reads it, or a part of it is read, so that more than its equality can matter.
    pub is_inspected: bool,
}

impl Fields {
    /// Notes a use of the row that goes on to `field`, if that is a name.
    fn add(&mut self, field: Option<&TokenTree>, is_inspected: bool, span: Span) {
        let Self::Named(fields) = self else { return };
        let Some(TokenTree::Ident(name)) = field else { return *self = Self::All(span) };
        let plain = |name: &Ident| name.to_string().replace("r#", "");
        match fields.iter_mut().find(|field| plain(&field.name) == plain(name)) {
            Some(field) => field.is_inspected |= is_inspected,
            None => fields.push(ReadField { name: name.clone(), is_inspected }),
        }
    }

    fn add_rust(&mut self, tokens: TokenStream, alias: &Ident) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            match token {
                TokenTree::Group(group) => self.add_rust(group.stream(), alias),
                TokenTree::Ident(name) if name == alias && !is_member(&tokens, at) => {
                    let is_method = match tokens.get(at + 3) {
                        Some(TokenTree::Group(group)) => {
                            group.delimiter() == Delimiter::Parenthesis
                        }
                        next => is_punct(next, ':'),
                    };
                    let is_field = is_punct(tokens.get(at + 1), '.') && !is_method;
                    self.add(tokens.get(at + 2).filter(|_| is_field), true, name.span());
                }
                _ => {}
            }
        }
    }

    fn add_expr(&mut self, expr: &Expr, table: TableId, is_inspected: bool) {
        match &expr.kind {
            Kind::Column { table: own, fields, .. } if *own == table => {
                self.add(fields.first(), is_inspected || fields.len() > 1, expr.span);
            }
            Kind::Rust(rust) | Kind::Method(rust) => {
                if let Some((alias, _)) = rust.uses.iter().find(|(_, own)| *own == table) {
                    self.add_rust(rust.tokens.clone(), alias);
                }
            }
            _ => {}
        }
        let compares = matches!(
            expr.kind,
            Kind::Compare(_) | Kind::Between | Kind::IsNull | Kind::InList | Kind::InCollection
        );
        let is_inspected = !compares && (is_inspected || !expr.is_aggregate());
        expr.args.iter().for_each(|arg| self.add_expr(arg, table, is_inspected));
    }
}

impl Dataflow {
    pub fn fields(&self, table: TableId) -> Fields {
        let mut fields = Fields::Named(Vec::new());
        self.exprs().into_iter().for_each(|expr| fields.add_expr(expr, table, false));
        fields
    }
}
