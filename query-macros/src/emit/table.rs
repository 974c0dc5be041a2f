//! Opens the sources of a `FROM`, and writes the conditions on one table's rows.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::select::Want;
use super::{Emitter, Scope, local};
use crate::ast::{Body, Expr, Kind, QueryId, Source, TableId};
use crate::error::Result;
use crate::parse::{is_punct, is_word};
use crate::plan::is_safe;

/// Whether a source names something that is to be borrowed, rather than making a value.
fn is_named(tokens: &[TokenTree]) -> bool {
    match tokens {
        [TokenTree::Group(group)] if group.delimiter() != Delimiter::Bracket => {
            group.delimiter() != Delimiter::Brace
                && is_named(&group.stream().into_iter().collect::<Vec<_>>())
        }
        [.., before, TokenTree::Group(_)] if is_punct(Some(before), '!') => false,
        [.., TokenTree::Group(group)] => group.delimiter() == Delimiter::Bracket,
        [.., last] => !is_punct(Some(last), '?') && !is_word(Some(last), "await"),
        [] => false,
    }
}

fn both(predicates: &[TokenStream]) -> TokenStream {
    match predicates {
        [] => q!(__kq::Always),
        [only] => only.clone(),
        _ => {
            let (left, right) = predicates.split_at(predicates.len() / 2);
            let (left, right) = (both(left), both(right));
            q!(__kq::both(#left, #right))
        }
    }
}

/// Whether a condition is likely to be a comparison of numbers, which costs less than a branch.
fn is_quick(condition: &Expr) -> bool {
    let plain = |arg: &Expr| match arg.kind {
        Kind::Text(_) => false,
        Kind::Column { .. } => true,
        _ => arg.is_constant(),
    };
    matches!(condition.kind, Kind::Compare(_) | Kind::Between | Kind::IsNull)
        && condition.args.iter().all(plain)
}

impl Emitter<'_> {
    /// A `Predicate` on a table's rows: `conditions`, and then the tests in `more`.
    pub(super) fn predicate(
        &mut self,
        table: TableId,
        conditions: &[Expr],
        more: &[TokenStream],
    ) -> Result<TokenStream> {
        let (row_type, row) = (local("y", table), local("r", table));
        let mut scope = self.scope.clone();
        scope.rows.insert(table, false);
        let mut tests = Vec::new();
        self.within(scope, |emitter| {
            for run in conditions.chunk_by(|a, b| is_quick(a) && is_quick(b)) {
                let run = run
                    .iter()
                    .map(|condition| emitter.holds(condition, true))
                    .collect::<Result<Vec<_>>>()?;
                tests.push(q!(#(#run)&*));
            }
            Ok(())
        })?;
        let tests = tests
            .iter()
            .chain(more)
            .map(|test| q!(__kq::test(#row_type, #[inline(always)] |#row| #test)));
        Ok(both(&tests.collect::<Vec<_>>()))
    }

    /// Makes a table ready to be read under `conditions`, as `__s` if it is to be `streamed`, else
    /// as `__t`. What reads outer rows goes into `block`, the rest into the prelude. Returns the
    /// predicate to read it with, to which `more` can add tests.
    pub(super) fn open(
        &mut self,
        table: TableId,
        conditions: &[Expr],
        streamed: bool,
        block: &mut TokenStream,
    ) -> Result<Opened> {
        let [source, row_type, flavor, rows, fixed] =
            ["s", "y", "f", "t", "p"].map(|prefix| local(prefix, table));
        let stands_alone = |condition: &&Expr| {
            condition.tables().iter().all(|&read| read == table)
                && condition.find(&|part| matches!(part.kind, Kind::MayMatch(_))).is_none()
        };
        let tokens = match &self.program.tables[table].source {
            Source::Rust(tokens) => tokens,
            Source::Query(query) => {
                self.open_query(table, *query, block)?;
                return Ok(Opened {
                    table,
                    fixed: None,
                    sampled: false,
                    rest: conditions.to_vec(),
                });
            }
            Source::Nested(_) => unreachable!("a row's own collection is looped over, not opened"),
        };
        // Conditions keep their order, since an earlier one may guard a later one.
        let (own, rest) = conditions.split_at(conditions.iter().take_while(stands_alone).count());
        if self.define(&source) {
            let span = tokens.last().map_or_else(proc_macro2::Span::call_site, TokenTree::span);
            let named = &tokens[usize::from(is_punct(tokens.first(), '&'))..];
            let value = if is_named(named) {
                q_at!(span=> (#(#named)*).needs_a_collection_or_a_query())
            } else {
                q_at!(span=> #(#tokens)*)
            };
            let opened =
                q_at!(span=> match #value { __source => __kq::origin(&__source).open(__source) });
            self.captured.push((source.clone(), opened));
            self.opened.push(table);
            let predicate = self.within(Scope::default(), |emitter| {
                emitter
                    .prelude
                    .extend(q!(let (#row_type, #flavor) = (#source.row_type(), #source.flavor());));
                emitter.narrow(table, own)?;
                emitter.predicate(table, own, &[])
            })?;
            self.prelude.extend(q!(let #fixed = #predicate;));
            if !streamed {
                self.prelude.extend(q_at!(span=> let mut __gathered = #source.gather(&#fixed); let #rows = __gathered.rows();));
            }
        }
        let sampled = !own.is_empty() && own.iter().all(is_safe);
        Ok(Opened { table, fixed: Some(q!(__kq::by_ref(&#fixed))), sampled, rest: rest.to_vec() })
    }

    fn open_query(
        &mut self,
        table: TableId,
        query: QueryId,
        block: &mut TokenStream,
    ) -> Result<()> {
        let [row_type, flavor, rows] = ["y", "f", "t"].map(|prefix| local(prefix, table));
        let result = local("q", query);
        let once = self.program.queries[query].outer.is_empty();
        if once && !self.define(&rows) {
            return Ok(());
        }
        let mut code = TokenStream::new();
        if !once || self.define(&result) {
            let scope = if once { Scope::default() } else { self.scope.clone() };
            let heading = format!("{} is:", self.program.tables[table].alias);
            let rows = self.within(scope, |emitter| {
                emitter
                    .describing(query, &heading, |emitter| emitter.query(query, Want::Table, None))
            })?;
            code.extend(q!(let #result = #rows;));
        }
        code.extend(match self.lent_rows(query).filter(|_| once) {
            Some(inner) => {
                let inner = local("f", inner);
                q!(let (#flavor, #rows) = (#inner, #inner.table(&#result));)
            }
            None => q!(let (#flavor, #rows) = (__kq::Clones, __kq::slice(&#result));),
        });
        code.extend(q!(let #row_type = __kq::row_type(&#rows);));
        if once { &mut self.prelude } else { block }.extend(code);
        Ok(())
    }

    /// The Rust source that holds the rows which a query selects whole, if it selects nothing else.
    pub(super) fn lender(&self, query: QueryId) -> Option<TableId> {
        let select = self.program.head(query);
        let ([item], None) = (&select.items[..], &select.into) else { return None };
        let table = item.expr.whole_row()?;
        match &self.program.tables[table].source {
            Source::Rust(_) => Some(table),
            Source::Query(inner) => self.lender(*inner),
            Source::Nested(_) => None,
        }
    }

    /// The table whose rows a query selects whole, if it selects nothing else. Its rows then
    /// live as long as that table's do.
    fn lent_rows(&self, query: QueryId) -> Option<TableId> {
        let Body::Select(select) = &self.program.queries[query].body else { return None };
        let [item] = &select.items[..] else { return None };
        let inner_only = select.from.iter().all(|join| join.kind == crate::ast::JoinKind::Inner);
        item.expr.whole_row().filter(|_| inner_only && self.selects_plain_rows(query))
    }
}

/// Tests a row by the keys that another table has lent.
pub struct KeyTest {
    pub code: TokenStream,
    /// Whether it may be tested before the conditions that are written ahead of it.
    pub is_safe: bool,
}

/// A table with its conditions.
pub struct Opened {
    table: TableId,
    /// The predicate in the prelude.
    fixed: Option<TokenStream>,
    /// Whether `fixed` may be tried on a few rows ahead of the scan: it runs none of the user's code.
    sampled: bool,
    rest: Vec<Expr>,
}

impl Opened {
    /// An expression for about how many rows meet the conditions.
    pub(super) fn size(&self) -> TokenStream {
        let (rows, fixed) = (local("t", self.table), &self.fixed);
        if self.sampled { q!(__kq::estimate(&#rows, &#fixed)) } else { q!(#rows.len()) }
    }

    pub(super) fn predicate(
        &self,
        emitter: &mut Emitter<'_>,
        more: &[KeyTest],
    ) -> Result<TokenStream> {
        let is_key_test = |condition: &Expr| matches!(condition.kind, Kind::MayMatch(_));
        let movable = self.sampled
            && !emitter.scope.per_row
            && self.rest.iter().all(is_key_test)
            && more.iter().all(|test| test.is_safe);
        let more = &more.iter().map(|test| test.code.clone()).collect::<Vec<_>>();
        let mut parts = Vec::from_iter(self.fixed.clone());
        if !self.rest.is_empty() || !more.is_empty() {
            parts.push(emitter.predicate(self.table, &self.rest, more)?);
        }
        let rows = local("t", self.table);
        Ok(match &parts[..] {
            [own, keys] if movable => q!(__kq::either_order(&#rows, #own, #keys)),
            _ => both(&parts),
        })
    }
}
