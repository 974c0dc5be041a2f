//! Builds the hash table of one join, and loops over a row's matches in it.

use proc_macro2::{Ident, TokenStream};

use super::feed::{Driver, Feed, Layer, Probe};
use super::table::{KeyTest, Opened};
use super::{Emitter, Mode, local, tree};
use crate::ast::{Expr, Source, TableId};
use crate::error::Result;
use crate::plan::{Equality, Step};
use crate::text::list;

impl Emitter<'_> {
    fn key_part(&mut self, key: &Equality, side: &Expr) -> Result<TokenStream> {
        let value = super::value::demand("grouped", side, self.value(side, Mode::Peek)?);
        Ok(if key.widens() { q_at!(side.span=> __kq::widen(#value)) } else { value })
    }

    /// One side of each of `keys`, as one key.
    pub(super) fn key(
        &mut self,
        keys: &[Equality],
        side: fn(&Equality) -> &Expr,
    ) -> Result<TokenStream> {
        Ok(tree(&keys.iter().map(|key| self.key_part(key, side(key))).collect::<Result<Vec<_>>>()?))
    }

    /// Whether both sides of each of `keys` are equal.
    pub(super) fn keys_match(&mut self, keys: &[Equality]) -> Result<TokenStream> {
        let same = |key: &Equality| {
            let [left, right] = [0, 1].map(|side| self.key_part(key, &key.condition.args[side]));
            let (left, right) = (left?, right?);
            Ok(q_at!(key.condition.span=> __kq::same_key((&#left, &#right))))
        };
        let same = keys.iter().map(same).collect::<Result<Vec<_>>>()?;
        Ok(q!((true #(&& #same)*)))
    }

    /// Writes an expression with `table`'s row in scope.
    pub(super) fn with_row<T>(
        &mut self,
        table: TableId,
        write: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut scope = self.scope.clone();
        scope.rows.insert(table, false);
        self.within(scope, write)
    }

    /// An expression for the `Build` of a step's rows that also pass the tests in `more`.
    pub(super) fn build(
        &mut self,
        step: &Step,
        opened: &Opened,
        more: &[KeyTest],
    ) -> Result<TokenStream> {
        let (rows, row) = (local("t", step.table), local("r", step.table));
        let key = self.with_row(step.table, |emitter| emitter.key(&step.keys, Equality::build))?;
        let feed = Feed::new(Driver::Scan(q!(#rows), opened.predicate(self, more)?), q!(#row));
        Ok(self.drive(feed, q!(__kq::Build::new(__rows)), q!(__state.push(&#key, #row);)))
    }

    /// An iterator over the entries of `index` that match the current row on `keys`, each with its
    /// position. `rows` is the pattern of an entry, whose tables must be in scope.
    pub(super) fn matches(
        &mut self,
        index: &Ident,
        keys: &[Equality],
        rows: &TokenStream,
    ) -> Result<TokenStream> {
        let (key, same) = (self.key(keys, Equality::probe)?, self.keys_match(keys)?);
        Ok(q!(#index.matches(&#key, #[inline(always)] |&#rows| #same)))
    }

    /// The layers that join a step's table, which is in scope afterwards. `index` holds its rows,
    /// unless they are another row's collection.
    pub(super) fn probe(&mut self, step: &Step, index: &Ident) -> Result<Vec<Layer>> {
        let row = local("r", step.table);
        self.scope.rows.insert(step.table, false);
        let (layer, found) = match &self.program.tables[step.table].source {
            Source::Nested(collection) => {
                let elements = self.elements(collection)?;
                (Layer::For(q!(#row), elements.clone()), elements)
            }
            _ => {
                let (key, same) =
                    (self.key(&step.keys, Equality::probe)?, self.keys_match(&step.keys)?);
                let probe = Probe { row: row.clone(), index: index.clone(), key, same };
                let rows = probe.rows();
                (
                    if step.keys.is_empty() {
                        Layer::For(q!(#row), rows.clone())
                    } else {
                        Layer::Probe(probe)
                    },
                    rows,
                )
            }
        };
        let (mut layers, mut conditions) = (vec![layer], &step.on);
        if step.optional {
            let on = self.all_hold(&step.on)?;
            layers = vec![Layer::For(q!(#row), q!(__kq::or_null(#found.filter(|&#row| #on))))];
            self.scope.rows.insert(step.table, true);
            conditions = &step.after;
        }
        layers.extend(self.filter(conditions)?);
        Ok(layers)
    }

    pub(super) fn filter(&mut self, conditions: &[Expr]) -> Result<Option<Layer>> {
        if conditions.is_empty() {
            Ok(None)
        } else {
            self.all_hold(conditions).map(|test| Some(Layer::If(test)))
        }
    }

    pub(super) fn note_filter(&mut self, conditions: &[Expr]) {
        if !conditions.is_empty() {
            self.note(format!("filter {}", all(conditions)));
        }
    }

    /// Adds a step to the plan. `kind` is empty for the table that is read first.
    pub(super) fn note_step(&mut self, kind: &str, step: &Step) {
        let table = &self.program.tables[step.table];
        let name = match &table.source {
            Source::Rust(tokens) => {
                format!("{} {}", crate::text::rust(q!(#(#tokens)*)), table.alias)
            }
            Source::Nested(collection) => format!("{collection} {}", table.alias),
            Source::Query(_) => table.alias.to_string(),
        };
        let method = match &table.source {
            _ if kind.is_empty() => "scan".to_owned(),
            Source::Nested(_) => format!("{kind} join with each of"),
            _ if !step.keys.is_empty() => format!("{kind} hash join"),
            _ if step.on.is_empty() && kind == "inner" => "cross join".to_owned(),
            _ => format!("{kind} loop join"),
        };
        let on: Vec<_> =
            step.keys.iter().map(|key| &key.condition).chain(&step.on).cloned().collect();
        let clause = |word, conditions: &[Expr]| {
            if conditions.is_empty() {
                String::new()
            } else {
                format!(" {word} {}", all(conditions))
            }
        };
        self.note(format!("{method} {name}{}{}", clause("where", &step.local), clause("on", &on)));
        self.note_filter(&step.after);
    }
}

fn all(conditions: &[Expr]) -> String {
    let text = |condition: &Expr| match condition.kind {
        crate::ast::Kind::Or if conditions.len() > 1 => format!("({condition})"),
        _ => condition.to_string(),
    };
    list(conditions.iter().map(text), " AND ")
}
