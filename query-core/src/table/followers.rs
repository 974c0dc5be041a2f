//! Everything that is derived from a table's rows, and how a write reaches it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Weak;

use super::follower::Follower;
use super::index::{Columns, Hashed, Named, Ordered, Primary, Unique};
use super::slots::{Slot, Slots};

/// A follower that its handle can downcast.
pub trait LiveView<T>: Follower<T> + Any + Send + Sync {}

impl<T, V: Follower<T> + Any + Send + Sync> LiveView<T> for V {}

/// A view, for as long as it has a handle.
pub struct Registered<T> {
    pub handles: Weak<()>,
    pub view: Box<dyn LiveView<T>>,
}

/// The indexes and views of one table.
pub struct Followers<T, K> {
    pub primary: Named<Primary<T, K>>,
    pub unique: Vec<Box<Named<dyn Unique<T> + Send + Sync>>>,
    pub hashed: Vec<Box<Named<dyn Hashed<T> + Send + Sync>>>,
    pub ordered: Vec<Box<Named<dyn Ordered<T> + Send + Sync>>>,
    pub views: Vec<Registered<T>>,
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
        Self { primary, unique: vec![], hashed: vec![], ordered: vec![], views: vec![], indexed }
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
        (self.views.is_empty() && self.indexed & mark(field) == 0) || !self.has_reader(field)
    }

    #[inline(never)]
    fn has_reader(&mut self, field: &str) -> bool {
        let mut found = false;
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
        let reload = |follower: &mut dyn Follower<T>| {
            follower.clear();
            follower.load(rows, 0);
        };
        self.each_key(reload);
        self.each_other(reload);
    }
}
