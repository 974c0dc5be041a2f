//! The `FROM` clause.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};

use super::clauses::holds_query;
use super::{Parser, is_punct, is_word};
use crate::ast::{JoinClause, JoinKind, Source, Table, TableId};
use crate::error::Result;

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

/// Whether these brackets hold joins, rather than a query or Rust.
fn holds_joins(group: &Group) -> bool {
    let tokens = Vec::from_iter(group.stream());
    let is_join = |pair: &[TokenTree]| {
        let ends_source = match &pair[0] {
            TokenTree::Punct(mark) => mark.as_char() == '?',
            before => !["if", "match", "mut"].iter().any(|word| is_word(Some(before), word)),
        };
        ends_source && is_word(pair.last(), "join")
    };
    group.delimiter() == Delimiter::Parenthesis
        && !holds_query(group)
        && match &tokens[..] {
            [TokenTree::Group(inner)] => holds_joins(inner),
            _ => tokens.windows(2).any(is_join),
        }
}

/// What stands inside `UNNEST(..)`, if this source is that.
pub fn unnested(source: &[TokenTree], is_string: bool) -> Option<Vec<TokenTree>> {
    let [TokenTree::Ident(name), TokenTree::Group(inside)] = source else { return None };
    let is_sql = name == "UNNEST" || (is_string && name == "unnest");
    (is_sql && inside.delimiter() == Delimiter::Parenthesis)
        .then(|| Vec::from_iter(inside.stream()))
}

impl Parser {
    pub(super) fn joins(&mut self) -> Result<Vec<JoinClause>> {
        // Joins are made from left to right, so brackets at the start change nothing.
        let mut joins = self.joined()?;
        loop {
            let is_cross = self.at.punct(",") || self.at.word("cross join");
            let kind = match JOINS.iter().find(|(words, _)| !is_cross && self.at.word(words)) {
                Some(&(_, kind)) => kind,
                None if is_cross => JoinKind::Inner,
                None => return Ok(joins),
            };
            let mut bracketed = self.joined()?;
            let first = bracketed.remove(0);
            let mut join = JoinClause { kind, bracketed, ..first };
            if !is_cross {
                self.join_condition(&mut join)?;
            }
            joins.push(join);
        }
    }

    fn join_condition(&mut self, join: &mut JoinClause) -> Result<()> {
        self.check_supported()?;
        if self.at.word("on") {
            join.on = Some(self.expr()?);
        } else if self.at.word("using") {
            join.using = self.column_names()?;
            if join.using.is_empty() {
                return self.at.expected("column names in parentheses");
            }
        // A row's own collection needs no condition. `bind` finds out whether this is one.
        } else if !matches!(&self.program.tables[join.table].source, Source::Rust(path)
            if path.len() > 2 || unnested(path, self.program.is_string).is_some())
        {
            return self.at.expected("ON and a condition (for every pair, write CROSS JOIN)");
        }
        Ok(())
    }

    /// One source, or joins in brackets.
    fn joined(&mut self) -> Result<Vec<JoinClause>> {
        match self.at.group_at(0, Delimiter::Parenthesis).filter(holds_joins) {
            Some(group) => {
                self.at.bump();
                self.inside(&group, Self::joins)
            }
            None => Ok(vec![JoinClause::cross(self.table()?)]),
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
        if let Source::Rust(tokens) = &source
            && let ([TokenTree::Ident(name), _], Some(_)) = (&tokens[..], unnested(tokens, false))
        {
            self.program.claimed.extend((!self.program.is_string).then(|| name.clone()));
        }
        let alias = match (self.alias()?, &source) {
            (Some(alias), _) => alias,
            (None, Source::Rust(tokens)) if let Some(TokenTree::Ident(name)) = tokens.last() => {
                name.clone()
            }
            _ => self.new_alias(span),
        };
        if let Source::Query(query) = source {
            self.program.queries[query].renamed = self.column_names()?;
        }
        Ok(self.add_table(alias, source))
    }

    /// An alias for the next table, which was written without one.
    pub(super) fn new_alias(&self, span: Span) -> Ident {
        Ident::new(&format!("source{}", self.program.tables.len() + 1), span)
    }

    pub(super) fn add_table(&mut self, alias: Ident, source: Source) -> TableId {
        self.program.tables.push(Table { alias, source });
        self.program.tables.len() - 1
    }

    fn alias(&mut self) -> Result<Option<Ident>> {
        let required = self.at.word("as");
        match if self.at.sees_keyword() { None } else { self.at.ident() } {
            None if required => self.at.expected("an alias"),
            alias => Ok(alias),
        }
    }

    /// A Rust expression without binary operators.
    pub(super) fn rust_source(&mut self) -> Result<Vec<TokenTree>> {
        if self.program.is_string
            && let Some(variable) = self.at.group_at(0, Delimiter::Brace)
        {
            self.at.bump();
            return Ok(Vec::from_iter(variable.stream()));
        }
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
