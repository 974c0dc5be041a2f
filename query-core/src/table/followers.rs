//! Everything that is derived from a table's rows, and how a write reaches it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Weak;

use super::follower::Follower;
use super::index::{AnyHashed, AnyOrdered, AnyUnique, Columns, Named, Primary, Unique};
use super::slots::{Slot, Slots};
use super::subscriptions::Subscriptions;

/// A follower that its handle can downcast.
pub trait LiveView<T>: Follower<T> + Any + Send + Sync {
    /// The same view, of no rows.
    fn emptied(&self) -> Box<dyn LiveView<T>>;
    /// Whether the view can depend on this field of a row.
    fn may_read(&self, field: &str) -> bool;
}

/// A view, for as long as it has a handle.
pub struct Registered<T> {
    pub handles: Weak<()>,
    pub view: Box<dyn LiveView<T>>,
}

/// The indexes and views of one table.
pub struct Followers<T, K> {
    pub primary: Named<Primary<T, K>>,
    pub unique: Vec<Box<Named<dyn AnyUnique<T>>>>,
    pub hashed: Vec<Box<Named<dyn AnyHashed<T>>>>,
    pub ordered: Vec<Box<Named<dyn AnyOrdered<T>>>>,
    pub views: Vec<Registered<T>>,
    /// These are no [`Follower`]s: they hear of a write once, when it is over.
    pub queries: Subscriptions<T>,
    /// The [`mark`] of every field that some index reads.
    indexed: u64,
}

/// One of 64 bits for a field's name. The compiler works it out for a derived path.
#[inline(always)]
fn mark(field: &str) -> u64 {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    1 << (field.bytes().fold(0, mix) >> 58)
}

/// The marks of the fields that an index reads. A closure may read any.
fn marks(columns: &Columns) -> u64 {
    columns.roots().fold(0, |marks, root| marks | root.map_or(u64::MAX, mark))
}

impl<T, K> Followers<T, K> {
    pub fn new(primary: Named<Primary<T, K>>) -> Self {
        let indexed = marks(&primary.columns);
        let (unique, hashed, ordered, views) = Default::default();
        Self { primary, unique, hashed, ordered, views, queries: Subscriptions::new(), indexed }
    }

    /// The followers of a clone of the table, which holds `rows`. Handles name their views in both.
    pub fn clone_for(&self, rows: &Slots<T>) -> Self
    where
        T: 'static,
        K: Clone,
    {
        let clone_view = |Registered { handles, view }: &Registered<T>| {
            let mut view = view.emptied();
            view.load(rows, 0);
            Registered { handles: handles.clone(), view }
        };
        let views = self.views.iter().filter(|registered| registered.handles.strong_count() > 0);
        Self {
            primary: self.primary.clone(),
            unique: self.unique.clone(),
            hashed: self.hashed.clone(),
            ordered: self.ordered.clone(),
            views: views.map(clone_view).collect(),
            queries: Subscriptions::new(),
            indexed: self.indexed,
        }
    }

    /// Fills a new index with `rows` and notes the fields it reads.
    pub fn admit<I: Follower<T>>(
        &mut self,
        columns: Columns,
        mut index: I,
        rows: &Slots<T>,
    ) -> Box<Named<I>> {
        index.load(rows, 0);
        self.indexed |= marks(&columns);
        Box::new(Named { columns, index })
    }

    /// Whether no index or view can notice a change to this field of a row.
    #[inline(always)]
    pub fn ignore(&mut self, field: &str) -> bool {
        (self.views.is_empty() && self.queries.is_empty() && self.indexed & mark(field) == 0)
            || !self.has_reader(field)
    }

    #[inline(never)]
    fn has_reader(&mut self, field: &str) -> bool {
        let mut found = self.queries.any_reads(&[field]);
        self.each_reader(field, |_| found = true);
        found
    }

    /// Visits the followers that can notice a change to this field of a row.
    #[inline]
    pub fn each_reader(&mut self, field: &str, mut visit: impl FnMut(&mut dyn Follower<T>)) {
        let mut offer = |columns: &Columns, index: &mut dyn Follower<T>| {
            if columns.read(field) {
                visit(index);
            }
        };
        offer(&self.primary.columns, &mut self.primary.index);
        self.unique.iter_mut().for_each(|named| offer(&named.columns, &mut named.index));
        self.hashed.iter_mut().for_each(|named| offer(&named.columns, &mut named.index));
        self.ordered.iter_mut().for_each(|named| offer(&named.columns, &mut named.index));
        self.each_view(visit);
    }

    #[inline]
    fn each_view(&mut self, mut visit: impl FnMut(&mut dyn Follower<T>)) {
        if !self.views.is_empty() {
            self.views.retain(|registered| registered.handles.strong_count() > 0);
            self.views.iter_mut().for_each(|registered| visit(&mut *registered.view));
        }
    }

    /// The primary index, then the other unique ones.
    pub fn keys(&self) -> impl Iterator<Item = (&Columns, &dyn Unique<T>)> {
        let primary = (&self.primary.columns, &self.primary.index as &dyn Unique<T>);
        let others = self.unique.iter().map(|named| (&named.columns, &named.index as _));
        std::iter::once(primary).chain(others)
    }

    /// The paths of each index.
    pub fn indexes(&self) -> impl Iterator<Item = &Columns> {
        let hashed = self.hashed.iter().map(|named| &named.columns);
        let ordered = self.ordered.iter().map(|named| &named.columns);
        self.keys().map(|(columns, _)| columns).chain(hashed).chain(ordered)
    }

    /// The name of an index in which a row other than `replaced` has one of `row`'s keys.
    #[inline]
    pub fn conflict(&self, row: &T, replaced: Option<Slot>, rows: &Slots<T>) -> Option<&str> {
        let taken = self.keys().find(|(_, index)| index.conflicts(row, replaced, rows));
        taken.map(|(columns, _)| columns.name())
    }

    /// Visits the followers that can refuse a row.
    #[inline]
    pub fn each_key(&mut self, mut visit: impl FnMut(&mut dyn Follower<T>)) {
        visit(&mut self.primary.index);
        self.unique.iter_mut().for_each(|named| visit(&mut named.index));
    }

    /// Visits the followers that take any row.
    #[inline]
    pub fn each_other(&mut self, mut visit: impl FnMut(&mut dyn Follower<T>)) {
        self.hashed.iter_mut().for_each(|named| visit(&mut named.index));
        self.ordered.iter_mut().for_each(|named| visit(&mut named.index));
        self.each_view(visit);
    }

    /// Tells every follower of a write that `rows` do not show yet. Followers run users'
    /// closures, so if one panics half way, all are put back in agreement with `rows`.
    #[inline]
    pub fn announce(&mut self, rows: &Slots<T>, mut write: impl FnMut(&mut dyn Follower<T>)) {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            self.each_key(&mut write);
            self.each_other(&mut write);
        }));
        if let Err(panic) = outcome {
            self.rebuild(rows);
            resume_unwind(panic);
        }
    }

    #[cold]
    pub fn rebuild(&mut self, rows: &Slots<T>) {
        self.each_key(|index| index.reload(rows));
        self.each_other(|follower| follower.reload(rows));
    }
}

impl<T: 'static, K> Followers<T, K> {
    /// Whether an index or a view can notice a change to one of these fields.
    pub fn any_reads(&mut self, fields: &[&str]) -> bool {
        let indexed = self.indexes().any(|columns| fields.iter().any(|field| columns.read(field)));
        indexed || self.queries.any_reads(fields) || self.views_reading(fields).next().is_some()
    }

    fn views_reading(&mut self, fields: &[&str]) -> impl Iterator<Item = &mut dyn LiveView<T>> {
        self.views.retain(|registered| registered.handles.strong_count() > 0);
        let views = self.views.iter_mut().map(|registered| &mut *registered.view);
        views.filter(|view| fields.iter().any(|field| view.may_read(field)))
    }

    /// Rebuilds the followers that can notice a change to these fields, which every row has had.
    /// It stops at a row that a unique index refuses, and gives that index's name.
    pub fn rebuild_readers(
        &mut self,
        fields: &[&str],
        rows: &Slots<T>,
    ) -> Result<(), (String, Slot)> {
        let reads = |columns: &Columns| fields.iter().any(|field| columns.read(field));
        let primary = (&self.primary.columns, &mut self.primary.index as &mut dyn Unique<T>);
        let others = self.unique.iter_mut().map(|named| (&named.columns, &mut named.index as _));
        for (columns, index) in std::iter::once(primary).chain(others).filter(|key| reads(key.0)) {
            index.clear();
            for (slot, row) in rows.since(0) {
                if index.conflicts(row, None, rows) {
                    return Err((columns.name().to_owned(), slot));
                }
                index.add(slot, row);
            }
        }
        let hashed = self.hashed.iter_mut().filter(|named| reads(&named.columns));
        hashed.for_each(|named| named.index.reload(rows));
        let ordered = self.ordered.iter_mut().filter(|named| reads(&named.columns));
        ordered.for_each(|named| named.index.reload(rows));
        self.views_reading(fields).for_each(|view| view.reload(rows));
        Ok(())
    }
}
