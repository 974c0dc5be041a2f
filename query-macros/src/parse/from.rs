//! The `FROM` clause.

use proc_macro2::{Delimiter, Ident, TokenTree};

use super::clauses::holds_query;
use super::{Parser, is_punct};
use crate::ast::{Join, JoinKind, Source, Table, TableId};
use crate::error::{Result, fail};

const JOINS: [(&str, JoinKind); 8] = [
    ("join", JoinKind::Inner),
    ("inner join", JoinKind::Inner),
    ("left join", JoinKind::Left),
    ("left outer join", JoinKind::Left),
    ("right join", JoinKind::Right),
    ("right outer join", JoinKind::Right),
    ("full join", JoinKind::Full),
    ("full outer join", JoinKind::Full),
];

impl Parser {
    pub(super) fn joins(&mut self) -> Result<Vec<Join>> {
        let mut joins = vec![Join { kind: JoinKind::Inner, table: self.table()?, on: None }];
        loop {
            if self.at.punct(",") || self.at.word("cross join") {
                joins.push(Join { kind: JoinKind::Inner, table: self.table()?, on: None });
                continue;
            }
            let Some(&(_, kind)) = JOINS.iter().find(|(words, _)| self.at.word(words)) else {
                return Ok(joins);
            };
            let table = self.table()?;
            self.check_supported()?;
            // Whether it may be left out depends on the source, which `bind` finds out.
            let on = if self.at.word("on") { Some(self.expr()?) } else { None };
            if on.is_none()
                && !matches!(&self.program.tables[table].source, Source::Rust(path) if path.len() > 2)
            {
                return self.at.expected("ON and a condition (for every pair, write CROSS JOIN)");
            }
            joins.push(Join { kind, table, on });
        }
    }

    fn table(&mut self) -> Result<TableId> {
        let span = self.at.span();
        if self.at.sees("lateral") {
            self.check_supported()?;
        }
        let source = match self.at.group_at(0, Delimiter::Parenthesis).filter(holds_query) {
            Some(group) => {
                self.at.bump();
                Source::Query(self.subquery(&group)?)
            }
            None => Source::Rust(self.rust_source()?),
        };
        let alias = match (self.alias()?, &source) {
            (Some(alias), _) => alias,
            (None, Source::Rust(tokens)) if let Some(TokenTree::Ident(name)) = tokens.last() => {
                name.clone()
            }
            _ => return fail(span, "this source needs an alias after it, such as `t`"),
        };
        if let Source::Query(query) = source {
            self.program.queries[query].renamed = self.column_names()?;
        }
        self.program.tables.push(Table { alias, source });
        Ok(self.program.tables.len() - 1)
    }

    fn alias(&mut self) -> Result<Option<Ident>> {
        let required = self.at.word("as");
        match if self.at.sees_keyword() { None } else { self.at.ident() } {
            None if required => self.at.expected("an alias"),
            alias => Ok(alias),
        }
    }

    /// A Rust expression without binary operators.
    fn rust_source(&mut self) -> Result<Vec<TokenTree>> {
        let mut tokens = Vec::new();
        while is_punct(self.at.peek(0), '&') || is_punct(self.at.peek(0), '*') {
            tokens.extend(self.at.bump());
        }
        match self.at.peek(0) {
            Some(TokenTree::Ident(_) | TokenTree::Group(_))
                if !self.at.sees_misplaced_keyword() =>
            {
                tokens.extend(self.at.bump());
            }
            _ => return self.at.expected("a collection or a subquery"),
        }
        tokens.extend(self.rust_suffixes()?);
        Ok(tokens)
    }
}
