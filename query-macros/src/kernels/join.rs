//! Sets up a join: the relations that it reads, and how a tuple's rows are found in them.

use proc_macro2::{Ident, Span, TokenStream};

use super::constant::forced;
use super::feed::{Driver, Feed, Layer};
use super::operator::Consumer;
use super::{Mode, Printer, names, tree};
use crate::ast::{Expr, TableId, Tables};
use crate::error::Result;
use crate::plan::{Input, Join, Plan};

/// The rows of one input.
pub struct Relation {
    pub name: Ident,
    /// The tables whose rows it holds, as far as they are read.
    tables: Vec<TableId>,
    /// For a list of another operator's rows, those of the tables that are `Option`s in it.
    listed: Option<Tables>,
}

impl Relation {
    /// The tables whose rows are `Option`s in it.
    pub fn optional(&self) -> impl Iterator<Item = TableId> {
        self.listed.iter().flatten().copied()
    }

    /// Statements that bind the rows of `reads` at the position `at`.
    pub fn bind(&self, at: &TokenStream, reads: &Tables, may_be_missing: bool) -> TokenStream {
        let (name, all) = (&self.name, tree(self.tables.iter().copied().map(names::row)));
        let bind = |table: &TableId| {
            let row = names::row(*table);
            match (&self.listed, may_be_missing) {
                (None, false) => q!(let #row = #name.row(#at);),
                (None, true) => q!(let #row = #name.get(#at);),
                (Some(_), false) => q!(let #row = match #name.row(#at) { &#all => #row };),
                (Some(optional), true) if optional.contains(table) => {
                    q!(let #row = #name.get(#at).and_then(|&#all| #row);)
                }
                (Some(_), true) => q!(let #row = #name.get(#at).map(|&#all| #row);),
            }
        };
        self.tables.iter().filter(|table| reads.contains(table)).map(bind).collect()
    }
}

/// The tuples of a join, as its kernels and its consumer see them.
pub struct Tuples<'t> {
    pub join: &'t Join,
    pub relations: Vec<Relation>,
}

impl Tuples<'_> {
    /// Whether an input's row may be missing where the conditions that belong to `on` are tested.
    fn may_be_missing(&self, input: usize, on: Option<usize>) -> bool {
        if self.join.is_full() {
            on.is_none()
        } else {
            self.join.owner(input).is_some_and(|own| Some(own) != on)
        }
    }

    /// The tables of the inputs that may be missing there.
    pub fn missing(&self, on: Option<usize>) -> Tables {
        let inputs = (0..self.relations.len()).filter(|&input| self.may_be_missing(input, on));
        inputs.flat_map(|input| self.relations[input].tables.iter().copied()).collect()
    }

    /// The tables whose rows are `Option`s there.
    pub fn optional(&self, on: Option<usize>) -> Tables {
        let listed = self.relations.iter().flat_map(Relation::optional);
        listed.chain(self.missing(on)).collect()
    }

    /// The table that `exprs` read, if it is one of the inputs and they read nothing else.
    pub fn scanned(&self, exprs: &[Expr]) -> Option<TableId> {
        let tables: Tables = exprs.iter().flat_map(Expr::tables).collect();
        let table = *tables.first().filter(|_| tables.len() == 1)?;
        let is_input = self
            .join
            .inputs
            .iter()
            .any(|input| matches!(input.plan, Plan::Scan(own) if own == table));
        is_input.then_some(table)
    }

    /// Statements that bind the rows of `reads` in `__tuple` there.
    pub fn bind(&self, reads: &Tables, on: Option<usize>) -> TokenStream {
        let bind = |(input, relation): (usize, &Relation)| {
            relation.bind(&q!(__tuple.of(#input)), reads, self.may_be_missing(input, on))
        };
        self.relations.iter().enumerate().map(bind).collect()
    }
}

impl Printer<'_> {
    pub(super) fn join(
        &mut self,
        plan: &Plan,
        join: &Join,
        consumer: &Consumer<'_>,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let keys = join.inputs.iter().flat_map(|input| &input.shared_keys).map(|key| &key.expr);
        let own = plan.exprs().into_iter().chain(keys).flat_map(Expr::tables);
        let reads: Tables = own.chain(consumer.reads.clone()).collect();
        let relations = join
            .inputs
            .iter()
            .map(|input| self.input(join, input, &reads, block))
            .collect::<Result<_>>()?;
        let tuples = Tuples { join, relations };
        self.share_keys(&tuples, block)?;
        let (name, mut setup) = (self.fresh("join"), self.graph(&tuples, consumer, block)?);
        setup.extend(self.measure(plan).map(|line| q!(.profiled(__profile, #line))));
        block.extend(q!(let #name = #setup;));
        self.scope.optional.extend(tuples.optional(None));
        let bound = (&plan.tables() & &consumer.reads).into_iter().map(names::row).collect();
        let mut feed = Feed::new(Driver::Join(name), q!(__tuple), bound);
        feed.layers.push(Layer::Run(tuples.bind(&consumer.reads, None)));
        Ok(feed)
    }

    /// Whether an input's rows depend on an outer row.
    pub(super) fn is_volatile(&self, input: &Input) -> bool {
        input.reducer.is_some() || self.is_correlated(&input.plan)
    }

    fn is_correlated(&self, plan: &Plan) -> bool {
        !self.plans.outer_tables(self.program, plan).is_empty()
    }

    fn input(
        &mut self,
        join: &Join,
        input: &Input,
        reads: &Tables,
        block: &mut TokenStream,
    ) -> Result<Relation> {
        if let Plan::Scan(table) = input.plan {
            // The prelude runs before any guard outside this input's own filters.
            let is_unguarded =
                self.scope.is_root && join.conditions.iter().all(|test| !test.expr.is_constant());
            let is_early = |test: &&Expr| !test.can_fail() && (is_unguarded || !test.calls_rust());
            let early = &input.filters[..input.filters.iter().take_while(is_early).count()];
            return Ok(Relation {
                name: self.relation(table, early, block)?,
                tables: vec![table],
                listed: None,
            });
        }
        let (name, rows, reads) =
            (self.fresh("listed_relation"), self.fresh("listed"), &input.plan.tables() & reads);
        let mut optional = Tables::new();
        let mut list = |printer: &mut Self| {
            let (mut block, consumer) =
                (TokenStream::new(), Consumer { reads: reads.clone(), ..Consumer::default() });
            let feed = printer.feed(&input.plan, &consumer, &mut block)?;
            optional = &printer.scope.optional & &reads;
            let rows = printer.collect(&feed, &tree(reads.iter().copied().map(names::row)));
            let rows = printer.timed(&input.plan, rows);
            Ok((block, rows))
        };
        let rows = if self.scope.is_repeated && !self.is_correlated(&input.plan) {
            self.define_lazily(&rows, |printer| {
                list(printer).map(|(block, rows)| q!({ #block #rows }))
            })?;
            forced(Span::mixed_site(), &rows)
        } else {
            let (setup, list) = self.within(self.scope.clone(), list)?;
            block.extend(q!(#setup let #rows = #list;));
            q!(&#rows)
        };
        block.extend(q!(let #name = __kq::Materialized(__kq::Slice(#rows));));
        let relation =
            Relation { name, tables: reads.into_iter().collect(), listed: Some(optional) };
        if let Some(reducer) = &input.reducer {
            self.reduce(join, &relation, reducer, block)?;
        }
        Ok(relation)
    }

    /// Computes the keys that subqueries will be asked about.
    fn share_keys(&mut self, tuples: &Tuples<'_>, block: &mut TokenStream) -> Result<()> {
        let inputs = tuples.join.inputs.iter().enumerate();
        for (at, key) in
            inputs.flat_map(|(at, input)| input.shared_keys.iter().map(move |key| (at, key)))
        {
            let (name, relation) = (names::shared_keys(key.id), &tuples.relations[at].name);
            let operand = self.kernel_body(tuples, &key.expr.tables(), None, |printer| {
                printer.value(&key.expr, Mode::Peek)
            })?;
            block.extend(q! {
                let __key = __kq::operand(#operand);
                let __kernel = __kq::operands(&__key, &__key, |_, _| true).equality::<false>();
                let #name = __kq::outer_keys(#at, #relation.extent(), &__kernel);
            });
        }
        Ok(())
    }

    /// A closure that gives what `print` makes of a tuple's rows of `reads`, as they are where the
    /// conditions that belong to `on` are tested.
    pub(super) fn kernel_body(
        &mut self,
        tuples: &Tuples<'_>,
        reads: &Tables,
        on: Option<usize>,
        print: impl FnOnce(&mut Self) -> Result<TokenStream>,
    ) -> Result<TokenStream> {
        let mut scope = self.scope.clone();
        scope.optional.extend(tuples.optional(on));
        let (rows, value) = (tuples.bind(reads, on), self.within(scope, print)?);
        Ok(q!(#[inline(always)] |__tuple| { #rows __kq::Ok(#value) }))
    }
}
