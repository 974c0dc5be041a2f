//! Columns and pieces of Rust: where the user's own tokens enter the generated code.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};

use super::{Emitter, Mode, local};
use crate::ast::{Expr, Kind, TableId, Uses};
use crate::error::{Result, fail};

/// The `Val` of an expression that makes a value.
pub fn owned(span: Span, value: &TokenStream) -> TokenStream {
    q_at!(span=> match #value { __value => __kq::probe(&__value).owner()(__value) })
}

/// The `Val` of a place. `flavor` says how a value that is kept is taken out of it.
fn placed(span: Span, reference: &TokenStream, mode: Mode, flavor: &TokenStream) -> TokenStream {
    match mode {
        Mode::Peek => q_at!(span=> __kq::probe(#reference).peek()),
        Mode::Take => q_at!(span=> __kq::probe(#reference).take(#flavor)),
    }
}

fn flavor(table: TableId) -> TokenStream {
    let flavor = local("f", table);
    q!(#flavor)
}

impl Emitter<'_> {
    /// The variable with a table's row, and whether it is an `Option`.
    fn row(&self, table: TableId, reader: &Expr) -> Result<(Ident, bool)> {
        match self.scope.rows.get(&table) {
            Some(&optional) => {
                let mut row = local("r", table);
                row.set_span(row.span().located_at(reader.span));
                Ok((row, optional))
            }
            None if self.scope.distinct => fail(
                reader.span,
                format!("with SELECT DISTINCT, `{reader}` must be selected to be sorted by"),
            ),
            None => {
                let fix = "add it to GROUP BY, or put it inside an aggregate such as MAX or FIRST";
                fail(reader.span, format!("`{reader}` is neither grouped nor aggregated: {fix}"))
            }
        }
    }

    /// A `Gap` for the struct at `fields` of a table's row.
    fn gap(&self, table: TableId, fields: &[TokenTree], reader: &Expr) -> Result<TokenStream> {
        let (span, (row, optional)) = (reader.span, self.row(table, reader)?);
        let start = if optional {
            q_at!(span=> __kq::optional(#row))
        } else {
            q_at!(span=> __kq::present(#row))
        };
        Ok(q_at!(span=> #start #(.step(|__row| __kq::probe(&__row.#fields).enter()))*))
    }

    /// An iterator over a collection that is a column, or any other place.
    pub(super) fn elements(&mut self, collection: &Expr) -> Result<TokenStream> {
        let span = collection.span;
        let gap = match &collection.kind {
            Kind::Column { table, fields, .. } => self.gap(*table, fields, collection)?,
            _ => {
                return fail(
                    span,
                    "IN takes a list in parentheses, a subquery, a Rust collection or a column",
                );
            }
        };
        Ok(q_at!(span=> __kq::elements(#gap)))
    }

    pub(super) fn column(
        &mut self,
        expr: &Expr,
        table: TableId,
        fields: &[TokenTree],
        mode: Mode,
    ) -> Result<TokenStream> {
        let (span, flavor) = (expr.span, flavor(table));
        self.through_gaps(expr, table, fields, |row, field| match field {
            [field] => placed(span, &q_at!(span=> &#row.#field), mode, &flavor),
            _ if mode == Mode::Take => q_at!(span=> __kq::probe(#row).row(#flavor)),
            _ => placed(span, &row, mode, &flavor),
        })
    }

    /// The `Val` that `read` makes of the last of `fields`, if any, and the struct that has it.
    /// It is null where that struct is missing.
    fn through_gaps(
        &self,
        column: &Expr,
        table: TableId,
        fields: &[TokenTree],
        read: impl Fn(TokenStream, &[TokenTree]) -> TokenStream,
    ) -> Result<TokenStream> {
        let (span, (row, optional)) = (column.span, self.row(table, column)?);
        let (way, last) = fields.split_at(fields.len().saturating_sub(1));
        if !optional && way.is_empty() {
            return Ok(read(q!(#row), last));
        }
        let (gap, read) = (self.gap(table, way, column)?, read(q_at!(span=> __row), last));
        Ok(q_at!(span=> #gap.read(|__row| #read)))
    }

    /// Binds the aliases that a piece of Rust names to their rows.
    fn aliases(&self, uses: &Uses, reader: &Expr) -> Result<TokenStream> {
        let bind = |(alias, table): &(Ident, TableId)| {
            let (row, _) = self.row(*table, reader)?;
            Ok(q!(let #alias = #row;))
        };
        uses.iter().map(bind).collect()
    }

    /// Computes `value` once, before any row is read.
    pub(super) fn constant(&mut self, identity: String, value: TokenStream) -> Ident {
        if let Some(name) = self.constant_names.get(&identity) {
            return name.clone();
        }
        let name = self.fresh("c");
        self.constants.extend(q!(let #name = #value;));
        self.constant_names.insert(identity, name.clone());
        name
    }

    /// A reference to a Rust value that reads no row. A plain variable is captured when the query
    /// is built, by copy if it is `Copy`, so that the query can be returned from a function.
    pub(super) fn rust_constant(&mut self, expr: &Expr, tokens: &TokenStream) -> TokenStream {
        let span = expr.span;
        let variable = match &tokens.clone().into_iter().collect::<Vec<_>>()[..] {
            [TokenTree::Ident(name)] => name.to_string().starts_with(|c: char| !c.is_uppercase()),
            _ => false,
        };
        let mut name = if !variable {
            self.constant(expr.identity(), q_at!(span=> &#tokens))
        } else if let Some(name) = self.constant_names.get(&expr.identity()) {
            name.clone()
        } else {
            let name = self.fresh("v");
            self.captured.push((name.clone(), q_at!(span=> __kq::probe(&#tokens).capture())));
            self.constant_names.insert(expr.identity(), name.clone());
            name
        };
        name.set_span(name.span().located_at(span));
        q_at!(span=> &*#name)
    }

    pub(super) fn rust(
        &mut self,
        expr: &Expr,
        tokens: &TokenStream,
        uses: &Uses,
        place: bool,
        mode: Mode,
    ) -> Result<TokenStream> {
        let span = expr.span;
        let named =
            place && tokens.clone().into_iter().all(|token| !matches!(token, TokenTree::Group(_)));
        if uses.is_empty() && (named || !self.scope.guarded) {
            let flavor = if named { q!(__kq::Lends) } else { q!(__kq::Clones) };
            return Ok(placed(span, &self.rust_constant(expr, tokens), mode, &flavor));
        }
        let aliases = self.aliases(uses, expr)?;
        let value = if place {
            placed(span, &q_at!(span=> &#tokens), mode, &q!(__kq::Clones))
        } else {
            owned(span, tokens)
        };
        Ok(q_at!(span=> { #aliases #value }))
    }

    /// A method gets its receiver as Rust would: a column as declared, and a computed value with
    /// its `Option` if it has one. It is skipped, giving null, where the column's struct is missing.
    pub(super) fn method(
        &mut self,
        expr: &Expr,
        tail: &TokenStream,
        uses: &Uses,
        place: bool,
        mode: Mode,
    ) -> Result<TokenStream> {
        let (span, receiver) = (expr.span, &expr.args[0]);
        let finish = |receiver: TokenStream, flavor: TokenStream| match place {
            true => placed(span, &q_at!(span=> &#receiver #tail), mode, &flavor),
            false => owned(span, &q_at!(span=> #receiver #tail)),
        };
        let value = match &receiver.kind {
            _ if self.computed(receiver).is_some() => None,
            Kind::Rust { tokens, uses: own, .. } => {
                let uses = own.iter().chain(uses).cloned().collect();
                return self.rust(expr, &q!(#tokens #tail), &uses, place, mode);
            }
            Kind::Column { table, fields, .. } => {
                let read = |row, field: &[TokenTree]| {
                    finish(q_at!(span=> #row #(.#field)*), flavor(*table))
                };
                Some(self.through_gaps(receiver, *table, fields, read)?)
            }
            _ => None,
        };
        let value = match value {
            Some(value) => value,
            None => {
                let receiver = self.value(receiver, mode)?;
                finish(q_at!(span=> __kq::out(#receiver)), q!(__kq::Clones))
            }
        };
        let aliases = self.aliases(uses, expr)?;
        Ok(q_at!(span=> { #aliases #value }))
    }
}
