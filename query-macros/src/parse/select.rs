//! One `SELECT`, up to its `ORDER BY`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::{Parser, is_punct, is_word};
use crate::ast::{Body, Expr, Item, Kind, Query, QueryId, Select};
use crate::error::{Result, fail};

impl Parser {
    pub(super) fn add_select(&mut self, select: Select) -> QueryId {
        self.add(Query { body: Body::Select(Box::new(select)), ..Query::default() })
    }

    pub(super) fn select(&mut self) -> Result<QueryId> {
        let span = self.at.span();
        if self.at.word("values") {
            return self.values(span);
        }
        self.check_supported()?;
        self.at.expect("select")?;
        self.find_windows();
        let mut select = Select { distinct: self.at.word("distinct"), ..Select::default() };
        if !select.distinct {
            self.skip_all();
        } else if let Some(keys) = self.word_and_parens("on") {
            select.distinct = false;
            select.distinct_on = self.inside(&keys, |parser| parser.separated(Self::expr))?;
        }
        if self.at.sees("top") && matches!(self.at.peek(1), Some(TokenTree::Literal(_))) {
            return fail(self.at.span(), "TOP is not supported: write LIMIT at the end");
        }
        select.items = match self.struct_literal() {
            Some((path, fields)) => {
                select.into = Some(path);
                self.inside(&fields, |parser| parser.separated(Self::field))?
            }
            None => self.separated(Self::item)?,
        };
        if self.at.word("from") {
            select.from = self.joins()?;
        }
        if self.at.word("where") {
            select.filter = Some(self.expr()?);
        }
        if self.at.word("group by") {
            self.group_keys(&mut select)?;
        }
        if self.at.word("having") {
            select.having = Some(self.expr()?);
        }
        let has_windows = self.at.sees("window");
        self.window_clause()?;
        if self.at.word("qualify") {
            select.qualify = Some(self.expr()?);
            // Dialects differ on which of the two comes first.
            if !has_windows {
                self.window_clause()?;
            }
        }
        Ok(self.add_select(select))
    }

    /// Steps over `ALL`, the opposite of `DISTINCT`, unless it is the name of a Rust value.
    pub(super) fn skip_all(&mut self) {
        let Some(TokenTree::Ident(word)) = self.at.peek(0).cloned() else { return };
        let (next, after) = (self.at.peek(1), self.at.peek(2));
        let is_operand = match next {
            Some(TokenTree::Punct(star)) if star.as_char() == '*' => {
                after.is_some() && !is_word(after, "from") && !is_punct(after, ',')
            }
            Some(TokenTree::Punct(symbol)) => !"+-".contains(symbol.as_char()),
            Some(TokenTree::Group(group)) => group.delimiter() == Delimiter::Bracket,
            Some(_) => {
                let operators = ["and", "between", "ilike", "in", "is", "like", "or"];
                ["as", "from"].iter().chain(&operators).any(|word| is_word(next, word))
            }
            None => true,
        };
        if matches!(next, Some(TokenTree::Ident(_))) && is_punct(after, '.') && !is_operand {
            self.at.word("all");
        } else if word == "ALL" && !is_operand {
            self.at.bump();
            self.program.claimed.extend((!self.program.is_string).then_some(word));
        }
    }

    fn group_keys(&mut self, select: &mut Select) -> Result<()> {
        let mut rolled_up = Vec::new();
        self.separated(|parser| {
            let span = parser.at.span();
            if parser.sees_call("CUBE") || parser.at.sees("grouping sets") {
                let fix = "write ROLLUP, or join a query for each set of keys by UNION ALL";
                return fail(span, format!("CUBE and GROUPING SETS are not supported: {fix}"));
            }
            match parser.arguments_of("ROLLUP")? {
                Some(keys) if rolled_up.is_empty() => rolled_up = keys,
                Some(_) => return fail(span, "GROUP BY takes one ROLLUP"),
                None => select.group.push(parser.expr()?),
            }
            Ok(())
        })?;
        select.rolled_up = rolled_up.len();
        select.group.append(&mut rolled_up);
        Ok(())
    }

    /// Steps over `path::To::Struct { .. }` if that comes next.
    fn struct_literal(&mut self) -> Option<(TokenStream, Group)> {
        let mut length = 1;
        while is_punct(self.at.peek(length), ':') && is_punct(self.at.peek(length + 1), ':') {
            length += 3;
        }
        let named = matches!(self.at.peek(0), Some(TokenTree::Ident(_)));
        let keyword = self.program.is_string || self.at.sees("not") || self.at.sees("case");
        let fields = self.at.group_at(length, Delimiter::Brace).filter(|_| named && !keyword)?;
        let path = (0..length).filter_map(|_| self.at.bump()).collect();
        self.at.bump();
        Some((path, fields))
    }

    /// `name: expression`, or an expression that has a name of its own.
    fn field(&mut self) -> Result<Item> {
        if is_punct(self.at.peek(1), ':') && !is_punct(self.at.peek(2), ':') {
            let alias = Some(self.column_name()?);
            self.at.bump();
            return Ok(Item { expr: self.expr()?, alias });
        }
        self.item()
    }

    fn item(&mut self) -> Result<Item> {
        let span = self.at.span();
        let is_last_star = |at| {
            let next = self.at.peek(at + 1);
            is_punct(self.at.peek(at), '*')
                && (next.is_none() || is_word(next, "from") || is_punct(next, ','))
        };
        let (is_all, is_of_alias) =
            (is_last_star(0), is_punct(self.at.peek(1), '.') && is_last_star(2));
        let alias = if is_of_alias { self.at.ident() } else { None };
        if is_all || alias.is_some() {
            self.at.punct(".");
            self.at.punct("*");
            let alias = alias.map(|alias| Expr::leaf(Kind::Name(alias, Vec::new()), span));
            return Ok(Item {
                expr: Expr::new(Kind::Star, span, Vec::from_iter(alias)),
                alias: None,
            });
        }
        let expr = self.expr()?;
        let bare = matches!(self.at.peek(0), Some(TokenTree::Ident(_)))
            && !self.at.sees_keyword()
            && !is_punct(self.at.peek(1), '.');
        let alias = if self.at.word("as") || bare { Some(self.column_name()?) } else { None };
        Ok(Item { expr, alias })
    }
}
