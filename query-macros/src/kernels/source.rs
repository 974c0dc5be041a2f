//! Opens the tables of a `FROM`: for one pass over their rows, or to be read by position.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use super::constant::forced;
use super::feed::{Driver, Feed, Layer};
use super::hints::first_rows;
use super::operator::Consumer;
use super::output::Wanted;
use super::{Printer, Scope, checked, names};
use crate::ast::{Body, Expr, JoinClause, QueryId, Source, TableId};
use crate::error::Result;
use crate::parse::{is_punct, is_word};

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

/// Whether these tokens call a function outside any closure, macro or `const` block. An array of
/// such values is no constant, so nothing would keep it alive for the query to borrow.
fn calls_function(tokens: TokenStream) -> bool {
    let tokens = Vec::from_iter(tokens);
    let calls = |(at, token): (usize, &TokenTree)| {
        let TokenTree::Group(group) = token else { return false };
        match &tokens[..at] {
            [.., TokenTree::Ident(word)] if word == "const" => false,
            [.., TokenTree::Ident(name), bang] if is_punct(Some(bang), '!') => {
                name == "vec" || name == "format"
            }
            [.., TokenTree::Ident(name)]
                if group.delimiter() == Delimiter::Parenthesis
                    && name.to_string().starts_with(char::is_lowercase) =>
            {
                true
            }
            _ => calls_function(group.stream()),
        }
    };
    !tokens.iter().any(|token| is_punct(Some(token), '|')) && tokens.iter().enumerate().any(calls)
}

impl Printer<'_> {
    /// Captures a Rust source, and gives its variable.
    fn open(&mut self, table: TableId) -> Ident {
        let (source, ownership) = (names::source(table), self.ownership(table));
        let Source::Rust(tokens) = &self.program.tables[table].source else {
            unreachable!("only Rust is opened")
        };
        let span = tokens.last().map_or_else(Span::call_site, TokenTree::span);
        let named = &tokens[usize::from(is_punct(tokens.first(), '&'))..];
        let value = match named {
            [TokenTree::Group(array)]
                if array.delimiter() == Delimiter::Bracket && calls_function(array.stream()) =>
            {
                q_at!(span=> ::core::iter::IntoIterator::into_iter(#array))
            }
            _ if is_named(named) => q_at!(span=> (#(#named)*).needs_a_collection_or_a_query()),
            _ => q_at!(span=> #(#tokens)*),
        };
        self.captured.push((
            source.clone(),
            q_at!(span=> match #value { __source => __kq::origin(&__source).open(__source) }),
        ));
        self.prelude.extend(q!(let #ownership = #source.ownership();));
        names::at(source, span)
    }

    /// One pass over a Rust source, in a loop that is fused with its consumer.
    pub(super) fn stream(
        &mut self,
        table: TableId,
        conditions: &[Expr],
        consumer: &Consumer<'_>,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let (source, row, may_lock) =
            (self.open(table), names::row(table), names::numbered("may_lock", table));
        self.prelude.extend(q!(let #may_lock = #source.may_lock();));
        self.scope.streams.push(table);
        // A predicate sees a row only for a moment, while a subquery's memo may borrow from it.
        let early = conditions.iter().take_while(|test| !test.has_correlated_subquery()).count();
        let first_rows = first_rows(consumer.top.as_ref().filter(|_| early == conditions.len()));
        let hints = self.hints(table, conditions, &first_rows)?;
        let (conditions, late) = conditions.split_at(early);
        let failure = conditions.iter().any(Expr::can_fail).then(|| self.fresh("failure"));
        let (predicate, tests) =
            (self.fresh("predicate"), self.predicate(table, conditions, failure.as_ref())?);
        block.extend(
            failure.iter().map(|failure| q!(let #failure = __kq::Cell::new(__kq::Ok(()));)),
        );
        block.extend(q!(let #predicate = #tests;));
        let driver = Driver::Scan {
            table,
            source: q!(#source.narrowed(#hints, #first_rows)),
            predicate: q!(#predicate),
        };
        let mut feed = Feed::new(driver, q!(#row), vec![row]);
        let check = failure.map(|failure| checked(Span::mixed_site(), &q!(#failure.get())));
        feed.layers.extend(check.map(|check| Layer::Run(q!(#check;))));
        if !late.is_empty() {
            feed.layers.push(Layer::If(self.all_hold(late)?));
        }
        Ok(feed)
    }

    /// A table's rows by position. A source that has to be copied for that keeps only the rows
    /// that meet `conditions`, which cannot fail.
    pub(super) fn relation(
        &mut self,
        table: TableId,
        conditions: &[Expr],
        block: &mut TokenStream,
    ) -> Result<Ident> {
        let relation = names::numbered("relation", table);
        if let Source::Query(query) = self.program.tables[table].source {
            let rows = self.derived_rows(query, block)?;
            let ownership = self.ownership(table);
            block.extend(q!(let #relation = #ownership.relation(#rows);));
        } else if self.define(&relation) {
            let source = self.open(table);
            let predicate = self
                .within(Scope::default(), |printer| printer.predicate(table, conditions, None))?;
            self.prelude.extend(q! {
                let __predicate = #predicate;
                let __gathered = #source.gather(__failures, &__predicate);
                let #relation = __gathered.relation();
            });
        }
        Ok(relation)
    }

    /// A reference to the rows of a subquery in `FROM`.
    fn derived_rows(&mut self, query: QueryId, block: &mut TokenStream) -> Result<TokenStream> {
        let name = names::numbered("subquery", query);
        if self.plans.queries[&query].is_repeated {
            let rows = self.query(query, Wanted::Table)?;
            block.extend(q!(let #name = #rows;));
            return Ok(q!(&#name));
        }
        if self.define(&name) {
            self.define_lazily(&name, |printer| printer.query(query, Wanted::Table))?;
        }
        Ok(forced(Span::mixed_site(), &name))
    }

    /// Statements that run each subquery over locked rows at once, if it could otherwise be
    /// started while another lock is held.
    pub(super) fn read_locked_subqueries(&self) -> TokenStream {
        let may_lock = |table: &TableId| names::numbered("may_lock", *table);
        let all: Vec<_> = self
            .streaming
            .iter()
            .flat_map(|(_, tables)| tables)
            .chain(&self.scope.streams)
            .collect();
        let read = |(lazy, own): &(Ident, Vec<TableId>)| {
            let others: Vec<_> =
                all.iter().copied().filter(|table| !own.contains(table)).map(may_lock).collect();
            let own: Vec<_> = own.iter().map(may_lock).collect();
            (!own.is_empty() && !others.is_empty())
                .then(|| q!(if (#(#own)||*) && (#(#others)||*) { let _ = &*#lazy; }))
        };
        self.streaming.iter().filter_map(read).collect()
    }

    /// `Lends` or `Clones`: how values are taken out of a table's rows.
    pub(super) fn ownership(&self, table: TableId) -> TokenStream {
        let owner = match &self.program.tables[table].source {
            Source::Rust(_) => {
                return quote::ToTokens::into_token_stream(names::numbered("ownership", table));
            }
            Source::Query(query) => self.lent_rows(*query),
            Source::Nested(collection) => collection.tables().pop_first(),
        };
        owner.map_or_else(|| q!(__kq::Clones), |owner| self.ownership(owner))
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

    /// The table whose rows a subquery that runs once selects whole, if it selects nothing else.
    /// Its rows then live as long as that table's do.
    fn lent_rows(&self, query: QueryId) -> Option<TableId> {
        let Body::Select(select) = &self.program.queries[query].body else { return None };
        let is_inner = select.from.iter().all(JoinClause::is_inner);
        let is_lent =
            is_inner && !self.plans.queries[&query].is_repeated && self.selects_plain_rows(query);
        select.items[0].expr.whole_row().filter(|_| is_lent)
    }
}
