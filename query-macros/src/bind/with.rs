//! The names that `WITH` defines.

use proc_macro2::Ident;

use super::Binder;
use crate::ast::{Expr, Kind, QueryId, SetOp, Source, TableId};
use crate::error::{Result, fail};

#[derive(Clone, Copy)]
pub enum Definition {
    Query(QueryId),
    /// A recursive query, seen from inside but not from its step.
    Anchor {
        query: QueryId,
        working_table: TableId,
    },
    /// A recursive query, seen from its step.
    Step {
        working_table: TableId,
        is_read: bool,
    },
}

impl Binder<'_> {
    /// Binds the query `id`, and puts it in scope as `name`.
    pub(super) fn define(&mut self, name: &Ident, id: QueryId) -> Result<()> {
        if let Some(mut recursion) = self.program.queries[id].recursion.take() {
            self.row_count(&mut recursion.max_rows)?;
            let working_table = recursion.working_table;
            self.named.push((name.clone(), Definition::Anchor { query: id, working_table }));
            self.query(id, None)?;
            let is_read =
                matches!(self.named.pop(), Some((_, Definition::Step { is_read: true, .. })));
            self.program.queries[id].recursion = Some(recursion).filter(|_| is_read);
        } else {
            self.query(id, None)?;
        }
        self.named.push((name.clone(), Definition::Query(id)));
        Ok(())
    }

    /// If the query `id` is recursive, lets what follows its `anchor` read it.
    pub(super) fn start_step(
        &mut self,
        id: QueryId,
        op: SetOp,
        anchor: QueryId,
        renamed: &[Ident],
    ) -> Result<()> {
        for at in 0..self.named.len() {
            if let Definition::Anchor { query, working_table } = self.named[at].1
                && query == id
                && matches!(op, SetOp::Union | SetOp::UnionAll)
            {
                let columns = self.known_columns(anchor, renamed)?;
                self.columns.extend(columns.map(|columns| (working_table, columns)));
                self.named[at].1 = Definition::Step { working_table, is_read: false };
            }
        }
        Ok(())
    }

    /// The source that `WITH` calls `name`, if there is one.
    pub(super) fn defined(&mut self, name: &Ident) -> Result<Option<Source>> {
        match self.named.iter_mut().rev().find(|(own, _)| own == name).map(|(_, found)| found) {
            None => Ok(None),
            Some(Definition::Query(query)) => Ok(Some(Source::Query(*query))),
            Some(Definition::Step { working_table, is_read }) => {
                *is_read = true;
                let rows =
                    Kind::Column { table: *working_table, alias: name.clone(), fields: Vec::new() };
                Ok(Some(Source::Nested(Expr::leaf(rows, name.span()))))
            }
            Some(Definition::Anchor { .. }) => {
                let form = "write `first rows UNION [ALL] step`, with several steps in one pair of parentheses";
                fail(
                    name.span(),
                    format!("`{name}` can read itself only after its last UNION: {form}"),
                )
            }
        }
    }
}
