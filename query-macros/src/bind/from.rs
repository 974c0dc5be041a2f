//! Brings the tables of a `FROM` into scope.

use proc_macro2::{Delimiter, TokenTree};

use super::Binder;
use crate::ast::{Expr, JoinClause, JoinKind, Kind, Source, TableId, Tables};
use crate::error::{Result, fail};
use crate::parse::{is_punct, unnested};

impl Binder<'_> {
    /// The tables from position `siblings` on are those of the same `FROM`.
    pub(super) fn joins(
        &mut self,
        joins: &mut [JoinClause],
        siblings: usize,
        reads: &mut Tables,
    ) -> Result<()> {
        for join in joins {
            self.join(join, siblings, reads)?;
        }
        Ok(())
    }

    fn join(&mut self, join: &mut JoinClause, siblings: usize, reads: &mut Tables) -> Result<()> {
        let earlier = self.tables[siblings..].to_vec();
        self.check_aliases_differ(&earlier, &join.tables())?;
        if !join.bracketed.is_empty() {
            // What stands in brackets sees none of the tables before them.
            self.tables.truncate(siblings);
        }
        reads.extend(self.table(join.table, siblings)?);
        self.joins(&mut join.bracketed, siblings, reads)?;
        self.tables.splice(siblings.., [earlier.clone(), join.tables()].concat());
        if let Some(on) = &mut join.on {
            let stray = self.stray_name(on).filter(|_| !on.args.is_empty());
            self.clause(on, "ON")?;
            let read = on.tables();
            if let Some(error) =
                stray.filter(|_| !join.tables().iter().any(|own| read.contains(own)))
            {
                return Err(error);
            }
            reads.extend(read);
        } else if !join.using.is_empty() {
            join.on = Some(self.using(join, [&earlier, &join.tables()])?);
        }
        let table = &self.program.tables[join.table];
        let nested = matches!(table.source, Source::Nested(_)) && join.bracketed.is_empty();
        if nested && matches!(join.kind, JoinKind::Right | JoinKind::Full) {
            let what = if self.columns.contains_key(&join.table) {
                "a query that reads itself"
            } else {
                "a row's own collection"
            };
            return fail(
                table.alias.span(),
                format!("{what} takes JOIN or LEFT JOIN, not RIGHT or FULL"),
            );
        }
        if !nested && join.kind != JoinKind::Inner && join.on.is_none() {
            return fail(table.alias.span(), "expected ON and a condition after this");
        }
        Ok(())
    }

    fn check_aliases_differ(&self, earlier: &[TableId], added: &[TableId]) -> Result<()> {
        let alias = |table: &TableId| &self.program.tables[*table].alias;
        match added.iter().map(alias).find(|own| earlier.iter().any(|other| alias(other) == *own)) {
            Some(twice) => fail(
                twice.span(),
                format!("`{twice}` is used twice in this FROM; give each source its own alias"),
            ),
            None => Ok(()),
        }
    }

    /// Brings a table into scope, and returns the tables that its source reads.
    fn table(&mut self, id: TableId, siblings: usize) -> Result<Tables> {
        let source = match self.program.tables[id].source.clone() {
            Source::Query(query) => {
                let hidden = self.tables.split_off(siblings);
                self.query(query, None)?;
                self.tables.extend(hidden);
                Source::Query(query)
            }
            Source::Rust(tokens) => self.rust_source(tokens)?,
            nested => nested,
        };
        let reads = match &source {
            Source::Query(query) => self.program.queries[*query].outer.clone(),
            Source::Nested(collection) => collection.tables(),
            Source::Rust(_) => Tables::new(),
        };
        let columns = match &source {
            Source::Query(query) => {
                self.known_columns(*query, &self.program.queries[*query].renamed)?
            }
            Source::Nested(rows) => {
                rows.whole_row().and_then(|working| self.columns.get(&working).cloned())
            }
            Source::Rust(_) => None,
        };
        self.columns.extend(columns.map(|columns| (id, columns)));
        (self.program.tables[id].source, self.clause_starts[id]) = (source, siblings);
        self.tables.push(id);
        Ok(reads)
    }

    fn rust_source(&mut self, tokens: Vec<TokenTree>) -> Result<Source> {
        let is_string = self.program.is_string;
        match unnested(&tokens, is_string).as_deref() {
            Some(path @ [TokenTree::Ident(alias), _, ..]) if self.find(alias).is_some() => {
                return self.rust_source(path.to_vec());
            }
            Some([TokenTree::Ident(column)]) if is_string => {
                return self.name(column, &[]).map(Source::Nested);
            }
            Some([TokenTree::Group(variable)])
                if is_string && variable.delimiter() == Delimiter::Brace =>
            {
                return Ok(Source::Rust(Vec::from_iter(variable.stream())));
            }
            _ => {}
        }
        let path = &tokens[usize::from(is_punct(tokens.first(), '&'))..];
        match path {
            [TokenTree::Ident(name)] => {
                Ok(self.defined(name)?.unwrap_or(Source::Rust(tokens.clone())))
            }
            [TokenTree::Ident(alias), rest @ ..] if let Some(table) = self.find(alias) => {
                if !rest.chunks(2).all(|step| is_punct(step.first(), '.') && step.len() == 2) {
                    return fail(
                        alias.span(),
                        "only a field of a row can be a source, as in `FROM orders o, o.lines l`",
                    );
                }
                let fields: Vec<_> = rest.iter().skip(1).step_by(2).cloned().collect();
                let span = fields.last().map_or(alias.span(), TokenTree::span);
                Ok(Source::Nested(Expr::leaf(
                    Kind::Column { table, alias: alias.clone(), fields },
                    span,
                )))
            }
            _ => Ok(Source::Rust(tokens)),
        }
    }
}
