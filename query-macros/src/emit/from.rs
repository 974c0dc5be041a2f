//! Turns `FROM` and `WHERE` into a feed of joined rows.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};

use super::feed::{Driver, Feed, Layer, Route, rows_pattern};
use super::table::{KeyTest, Opened};
use super::{Emitter, local};
use crate::ast::{Expr, Join, JoinKind, Select, Source, TableId, Tables};
use crate::error::Result;
use crate::plan::{self, Equality, Loan, Step, Transfers, conjuncts};

/// Up to this many tables, the largest drives a join. The code grows with their number squared,
/// so beyond it the first table drives.
const MOST_ROUTES: usize = 8;

/// What the hash tables of a core have in common across its routes.
#[derive(Default)]
struct Builds {
    opened: HashMap<TableId, Opened>,
    /// The closure that builds each different hash table.
    closures: HashMap<String, Ident>,
}

fn inner_conditions(joins: &[Join]) -> Vec<Expr> {
    let inner = joins.iter().filter(|join| join.kind == JoinKind::Inner);
    inner.flat_map(|join| join.on.iter().flat_map(conjuncts)).collect()
}

impl Emitter<'_> {
    /// The rows of `select`'s tables that meet `conditions`, with those tables in scope.
    /// If `stream` is set, a lone table is read as its rows come.
    pub(super) fn joined_rows(
        &mut self,
        select: &Select,
        conditions: Vec<Expr>,
        stream: bool,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        self.joins(&select.from, &select.tables(), conditions, stream, block)
    }

    fn joins(
        &mut self,
        joins: &[Join],
        own: &Tables,
        later: Vec<Expr>,
        stream: bool,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let last_outer =
            joins.iter().rposition(|join| matches!(join.kind, JoinKind::Right | JoinKind::Full));
        let rest = &joins[last_outer.map_or(0, |at| at + 1)..];
        let mut conditions = inner_conditions(rest);
        conditions.extend(later);
        let (mut feed, bound) = match last_outer {
            Some(at) => {
                let feed =
                    self.outer_join(&joins[..at], &joins[at], own, &mut conditions, block)?;
                (feed, joins[..=at].iter().map(|join| join.table).collect())
            }
            None => {
                let core = plan::core_tables(self.program, joins, own, &conditions);
                let feed =
                    self.core(&core, own, &mut conditions, stream && joins.len() == 1, block)?;
                (feed, core.into_iter().collect::<Tables>())
            }
        };
        let ready = |condition: &mut Expr| (&condition.tables() & own).is_subset(&bound);
        let ready: Vec<_> = conditions.extract_if(.., ready).collect();
        self.note_filter(&ready);
        feed.layers.extend(self.filter(&ready)?);
        for step in plan::steps(self.program, rest, bound, own, &mut conditions) {
            let index = self.fresh("index");
            if let Source::Nested(collection) = &self.program.tables[step.table].source {
                let flavors = collection
                    .tables()
                    .into_iter()
                    .chain([step.table])
                    .map(|table| local("f", table));
                let flavors: Vec<_> = flavors.collect();
                let (parent, own) = (&flavors[0], &flavors[1]);
                block.extend(q!(let #own = #parent;));
            } else {
                let opened = self.open(step.table, &step.local, false, block)?;
                let build = self.build(&step, &opened, &[])?;
                block.extend(q!(let #index = #build.finish();));
            }
            feed.layers.extend(self.probe(&step, &index)?);
            self.note_step(if step.optional { "left" } else { "inner" }, &step);
        }
        Ok(feed)
    }

    fn core(
        &mut self,
        core: &[TableId],
        own: &Tables,
        conditions: &mut Vec<Expr>,
        stream: bool,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        if core.is_empty() {
            return Ok(Feed::each(q!([()]), q!(())));
        }
        // A condition that reads none of these tables would be local to whichever one drives.
        let constant: Vec<_> =
            conditions.extract_if(.., |condition| condition.tables().is_disjoint(own)).collect();
        let drivers =
            if core.len() > MOST_ROUTES || self.scope.per_row { &core[..1] } else { core };
        let stream = stream
            && !self.scope.per_row
            && self.program.parallel.is_none()
            && matches!(self.program.tables[core[0]].source, Source::Rust(_));
        let (mut builds, mut routes, all) = (Builds::default(), Vec::new(), conditions.clone());
        for &driver in drivers {
            conditions.clone_from(&all);
            let steps = plan::core_order(driver, core, own, conditions);
            if routes.is_empty() {
                for step in &steps {
                    builds
                        .opened
                        .insert(step.table, self.open(step.table, &step.local, stream, block)?);
                    self.note_step(if step.table == driver { "" } else { "inner" }, step);
                }
            }
            routes.push(self.route_from(&steps, stream, &mut builds, block)?);
        }
        if routes.len() > 1 {
            self.note(
                "(at run time the table with the most rows left is scanned, and the others are hashed)",
            );
        }
        conditions.splice(0..0, constant);
        let core = core.iter().map(|table| (*table, builds.opened[table].size())).collect();
        Ok(Feed { routes, core, layers: Vec::new() })
    }

    fn route_from(
        &mut self,
        steps: &[Step],
        stream: bool,
        builds: &mut Builds,
        block: &mut TokenStream,
    ) -> Result<Route> {
        let mut setup = TokenStream::new();
        let transfers = plan::transfers(steps);
        for &at in &transfers.order {
            let step = &steps[at];
            let index = local("index", step.table);
            let (filters, tests) = self.borrowed_keys(step.table, &transfers)?;
            let identity = crate::text::list(
                step.keys.iter().map(|key| key.build().identity() + &key.condition.identity()),
                ",",
            );
            let identity = format!(
                "{identity} {}",
                crate::text::list(tests.iter().map(|test| &test.code), ",")
            );
            if !builds.closures.contains_key(&identity) {
                let (name, build) =
                    (self.fresh("build"), self.build(step, &builds.opened[&step.table], &tests)?);
                block.extend(q!(let #name = |#(#filters: &__kq::Keys),*| #build;));
                builds.closures.insert(identity.clone(), name);
            }
            let build = &builds.closures[&identity];
            setup.extend(q!(let #index = #build(#(&#filters),*);));
            if transfers.loans.iter().any(|loan| loan.lender == step.table) {
                let keys = local("lent", step.table);
                setup.extend(q!(let #keys = #index.keys();));
            }
            setup.extend(q!(let #index = #index.finish();));
        }
        let driver = steps[0].table;
        let (_, tests) = self.borrowed_keys(driver, &transfers)?;
        let keep = builds.opened[&driver].predicate(self, &tests)?;
        self.scope.rows.insert(driver, false);
        let mut layers = Vec::new();
        for step in &steps[1..] {
            layers.extend(self.probe(step, &local("index", step.table))?);
        }
        let (rows, row) = (local("t", driver), local("r", driver));
        let driver = if stream {
            Driver::Stream(local("s", driver), keep)
        } else {
            Driver::Scan(q!(#rows), keep)
        };
        Ok(Route { setup, driver, pattern: q!(#row), layers })
    }

    /// The names of the key filters that are lent to `table`, and the tests of its row by them.
    fn borrowed_keys(
        &mut self,
        table: TableId,
        transfers: &Transfers,
    ) -> Result<(Vec<Ident>, Vec<KeyTest>)> {
        let loans = transfers.loans.iter().rev().filter(|loan| loan.borrower == table);
        let test = |loan: &Loan| {
            let key = self.with_row(table, |emitter| emitter.key(&loan.keys, Equality::probe))?;
            let keys = local("lent", loan.lender);
            let is_safe = loan.keys.iter().all(|key| plan::is_safe(key.probe()));
            Ok((keys.clone(), KeyTest { code: q!(#keys.may_match(&#key)), is_safe }))
        };
        loans.map(test).collect()
    }

    /// `RIGHT JOIN` or `FULL JOIN` of the tables `before` with one more.
    fn outer_join(
        &mut self,
        before: &[Join],
        join: &Join,
        own: &Tables,
        later: &mut Vec<Expr>,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let full = join.kind == JoinKind::Full;
        let bound: Tables = before.iter().map(|join| join.table).collect();
        let left_rows = rows_pattern(bound.iter().copied());
        let left = self.joins(before, own, Vec::new(), false, block)?;
        let left = self.collect(left, &left_rows);

        // A condition in ON does not remove right rows, but one in WHERE does.
        let mut step = Step::new(
            join.table,
            true,
            &bound,
            own,
            &mut join.on.iter().flat_map(conjuncts).collect(),
        );
        step.on.append(&mut step.local);
        let on_right_only =
            |condition: &mut Expr| !full && &condition.tables() & own == Tables::from([join.table]);
        step.local = later.extract_if(.., on_right_only).collect();
        let (rows, row) = (local("t", join.table), local("r", join.table));
        let keep = self.open(join.table, &step.local, false, block)?.predicate(self, &[])?;
        let right = self.collect(Feed::new(Driver::Scan(q!(#rows), keep), q!(#row)), &q!(#row));
        self.note_step(if full { "full" } else { "right" }, &step);

        self.scope.rows.insert(join.table, false);
        let (left_key, right_key) =
            (self.key(&step.keys, Equality::probe)?, self.key(&step.keys, Equality::build)?);
        let (same, on, pairs) =
            (self.keys_match(&step.keys)?, self.all_hold(&step.on)?, self.fresh("pairs"));
        block.extend(q! {
            let #pairs = __kq::outer_join(
                (#left, #right), |#left_rows| #left_key, |#row| #right_key, |#left_rows, #row| #same && #on, #full,
            );
        });
        let mut feed = Feed::new(
            Driver::Scan(q!(__kq::slice(&#pairs)), q!(__kq::Always)),
            q!(&(__left, #row)),
        );
        for table in bound {
            let name = local("r", table);
            let method = if self.scope.rows.insert(table, true) == Some(true) {
                q!(and_then)
            } else {
                q!(map)
            };
            feed.layers.push(Layer::Let(q!(#name), q!(__left.#method(|#left_rows| #name))));
        }
        self.scope.rows.insert(join.table, full);
        feed.layers.extend((!full).then(|| Layer::Let(q!(#row), q!(__kq::kept(#row)))));
        Ok(feed)
    }
}
