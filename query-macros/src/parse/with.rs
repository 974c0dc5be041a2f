//! The `WITH` clause.

use proc_macro2::Ident;

use super::Parser;
use crate::ast::{Expr, QueryId, Recursion, Source};
use crate::error::Result;

/// How many rows the steps of a recursive query may add, unless `MAX ROWS` says otherwise.
const MAX_ROWS: usize = 1_000_000;

impl Parser {
    pub(super) fn with(&mut self) -> Result<Vec<(Ident, QueryId)>> {
        if !self.at.word("with") {
            return Ok(Vec::new());
        }
        let is_recursive = self.at.word("recursive");
        self.separated(|parser| {
            let (name, id) = parser.named_query()?;
            if is_recursive {
                parser.program.queries[id].recursion = Some(parser.recursion(&name, id)?);
            }
            Ok((name, id))
        })
    }

    fn named_query(&mut self) -> Result<(Ident, QueryId)> {
        self.check_supported()?;
        let Some(name) = self.at.ident() else { return self.at.expected("a name for the query") };
        let renamed = self.column_names()?;
        self.at.expect("as")?;
        let Some(group) = self.at.parens() else {
            return self.at.expected("a query in parentheses");
        };
        let id = self.subquery(&group)?;
        self.program.queries[id].renamed = renamed;
        Ok((name, id))
    }

    fn recursion(&mut self, name: &Ident, id: QueryId) -> Result<Recursion> {
        let max_rows = match self.at.word("max rows") {
            true => self.unary()?,
            false => Expr::integer(MAX_ROWS, name.span()),
        };
        Ok(Recursion { working_table: self.add_table(name.clone(), Source::Query(id)), max_rows })
    }
}
