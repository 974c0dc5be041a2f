//! Subqueries in expressions.
//!
//! One that reads no outer row is computed once. One that is tied to outer rows by equalities has
//! its own rows hashed by those keys once, and is finished for each key that is asked about. Any
//! other runs for each outer row.

use proc_macro2::TokenStream;

use super::feed::{Driver, Feed, rows_pattern};
use super::select::Want;
use super::{Emitter, Mode, Scope, local};
use crate::ast::{Expr, Form, Kind, QueryId, Select, Tables};
use crate::error::Result;
use crate::plan::{Correlation, Equality, correlation, is_safe};
use crate::text::list;

impl Emitter<'_> {
    pub(super) fn subquery(&mut self, expr: &Expr, form: Form, id: QueryId) -> Result<TokenStream> {
        let (span, query) = (expr.span, &self.program.queries[id]);
        let role = if form == Form::Scalar { "value" } else { query.join_name() };
        let result = if query.outer.is_empty() {
            let name = local("q", id);
            if self.define(&name) {
                let heading = format!("subquery {id}, {role}, computed once:");
                let result = self.within(Scope::default(), |emitter| {
                    emitter.describing(id, &heading, |emitter| emitter.result(form, id, None))
                })?;
                self.prelude.extend(q!(let #name = #result;));
            }
            q!(&#name)
        } else if let Some(split) = correlation(self.program, id) {
            if self.define(&local("rows", id)) {
                let hashed = self.hash_rows(form, id, &split, false)?;
                self.prelude.extend(hashed);
            }
            self.within(self.per_row(), |emitter| emitter.result_by_key(form, id, &split))?
        } else {
            let heading = format!("subquery {id}, run for each row:");
            let result = self.within(self.per_row(), |emitter| {
                emitter.describing(id, &heading, |emitter| emitter.result(form, id, None))
            })?;
            q!(&#result)
        };
        Ok(match form {
            Form::Exists => q_at!(span=> __kq::plain(*#result)),
            Form::Scalar if query.has_one_row() => q_at!(span=> __kq::Scalar::only(#result)),
            Form::Scalar => q_at!(span=> __kq::Scalar::get(#result)),
            Form::In => {
                let value = self.value(&expr.args[0], Mode::Peek)?;
                q_at!(span=> __kq::is_member((&#value, #result)))
            }
        })
    }

    fn per_row(&self) -> Scope {
        Scope { per_row: true, distinct: false, ..self.scope.clone() }
    }

    /// Runs a subquery: to a `bool`, a `Scalar` or a `Set`.
    fn result(&mut self, form: Form, id: QueryId, rows: Option<Feed>) -> Result<TokenStream> {
        let first = self.program.head(id).items[0].expr.clone();
        let (span, text) = (first.span, first.to_string());
        let want = match form {
            Form::Exists => Want::Any,
            Form::Scalar => Want::Columns { most: 2 },
            Form::In => Want::Columns { most: usize::MAX },
        };
        let rows = self.query(id, want, rows)?;
        Ok(match form {
            Form::Exists => q!((!#rows.is_empty())),
            Form::Scalar => q!(__kq::Scalar(#rows, #text)),
            Form::In => q_at!(span=> __kq::set(#rows)),
        })
    }

    /// Whether a subquery's results are remembered by key. `EXISTS` of plain rows needs only the
    /// first match, so remembering would gain nothing.
    fn remembers(&self, form: Form, id: QueryId, split: &Correlation) -> bool {
        split.by_keys_only && (form != Form::Exists || self.program.queries[id].is_grouped())
    }

    /// Statements that hash a subquery's own rows by its keys. With `narrowed`, only those whose
    /// key may be in the filter that the outer query has made.
    fn hash_rows(
        &mut self,
        form: Form,
        id: QueryId,
        split: &Correlation,
        narrowed: bool,
    ) -> Result<TokenStream> {
        let select = self.program.head(id);
        let mut conditions = split.own.clone();
        if narrowed {
            let keys: Vec<_> = split.keys.iter().map(|key| key.build().clone()).collect();
            let filter = Expr::new(Kind::MayMatch(id), keys[0].span, keys);
            conditions.insert(
                conditions.iter().take_while(|condition| is_safe(condition)).count(),
                filter,
            );
        }
        let join = self.program.queries[id].join_name();
        let role = if form == Form::Scalar { "computed once per key" } else { join };
        let keys = list(split.keys.iter().map(|key| &key.condition).chain(&split.rest), " AND ");
        let heading = format!("subquery {id}, {role}, hashed on {keys}:");
        let mut block = TokenStream::new();
        let (name, memo) = (local("rows", id), local("memo", id));
        let (build, rows) = self.within(Scope::default(), |emitter| {
            emitter.describing(id, &heading, |emitter| {
                let feed = emitter.filtered_rows(select, conditions, &[], false, &mut block)?;
                let (key, rows) =
                    (emitter.key(&split.keys, Equality::build)?, rows_pattern(select.tables()));
                let build = emitter.drive(
                    feed,
                    q!(__kq::Build::new(__rows)),
                    q!(__state.push(&#key, #rows);),
                );
                Ok((build, emitter.scope.rows.clone()))
            })
        })?;
        self.hashed.insert(id, rows);
        block.extend(q!(let #name = #build.finish();));
        block.extend(
            self.remembers(form, id, split).then(|| q!(let #memo = __kq::Memo::new(&#name);)),
        );
        Ok(block)
    }

    /// A reference to the result for the current row, from the hashed rows.
    fn result_by_key(
        &mut self,
        form: Form,
        id: QueryId,
        split: &Correlation,
    ) -> Result<TokenStream> {
        self.scope.rows.extend(&self.hashed[&id]);
        let rows = rows_pattern(self.program.head(id).tables());
        let matches = self.matches(&local("rows", id), &split.keys, &rows)?;
        let mut feed = Feed::each(q!(__matches), q!((_, &#rows)));
        feed.layers.extend(self.filter(&split.rest)?);
        let described = self.plan.len();
        let result = self.result(form, id, Some(feed))?;
        self.plan.truncate(described);
        let memo = local("memo", id);
        Ok(match self.remembers(form, id, split) {
            true => q!(#memo.get(#matches, |__matches| #result)),
            false => q!(&match #matches { __matches => #result }),
        })
    }

    /// The rows of `select`'s tables that meet `conditions`.
    ///
    /// If those, or the expressions in `later`, have subqueries tied to these rows by plain keys,
    /// the rows are listed first, so that each subquery need only hash the rows that will be
    /// asked about.
    pub(super) fn filtered_rows(
        &mut self,
        select: &Select,
        mut conditions: Vec<Expr>,
        later: &[&Expr],
        stream: bool,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let own = select.tables();
        let keyed_in = |expr: &Expr| {
            if self.scope.per_row { Vec::new() } else { self.keyed_subqueries(expr, &own) }
        };
        let mut keyed: Vec<_> =
            conditions.iter().chain(later.iter().copied()).flat_map(keyed_in).collect();
        if keyed.is_empty() {
            return self.joined_rows(select, conditions, stream, block);
        }
        let deferred: Vec<_> =
            conditions.extract_if(.., |condition| !keyed_in(condition).is_empty()).collect();
        let (listed, rows) = (self.fresh("listed"), rows_pattern(own));
        let feed = self.joined_rows(select, conditions, false, block)?;
        let list = self.collect(feed, &rows);
        block.extend(q!(let #listed = #list;));
        let scan =
            || Feed::new(Driver::Scan(q!(__kq::slice(&#listed)), q!(__kq::Always)), q!(&#rows));
        keyed.retain(|(_, id, _)| self.define(&local("rows", *id)));
        for (form, id, split) in keyed {
            let (keys, key) = (local("keys", id), self.key(&split.keys, Equality::probe)?);
            let build =
                self.drive(scan(), q!(__kq::Build::new(__rows)), q!(__state.push(&#key, ());));
            block.extend(q!(let #keys = #build.keys();));
            block.extend(self.hash_rows(form, id, &split, true)?);
        }
        let mut feed = scan();
        self.note_filter(&deferred);
        feed.layers.extend(self.filter(&deferred)?);
        Ok(feed)
    }

    fn keyed_subqueries(&self, expr: &Expr, own: &Tables) -> Vec<(Form, QueryId, Correlation)> {
        let mut found = Vec::new();
        expr.walk(&mut |part| {
            let Kind::Subquery { form, query, .. } = part.kind else { return };
            let plain =
                |key: &Equality| is_safe(&key.condition) && key.probe().tables().is_subset(own);
            let split =
                correlation(self.program, query).filter(|split| split.keys.iter().all(plain));
            found.extend(split.map(|split| (form, query, split)));
        });
        found
    }
}
