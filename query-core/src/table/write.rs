//! Writes. Each keeps the old rows until the unique keys are checked and the indexes and views
//! told, so that an error or a panic leaves the table as it was.

use std::borrow::Borrow;
use std::hash::Hash;
use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::slots::{Slot, Slots};
use super::subscriptions::Written;
use super::{DuplicateKey, Table};
use crate::path::{PathMut, Place};
use crate::predicate::{Always, Predicate};

/// The name of the index that refused a row of a batch, and the row's position.
pub type Refusal = (String, usize);

#[inline(always)]
fn value_mut<'r, T, P: PathMut<T> + 'r>(path: &P, row: &'r mut T) -> Option<&'r mut P::Value> {
    let mut found = None;
    path.visit_mut(row, &mut |value| found = Some(value));
    found
}

impl<T, K> Table<T, K> {
    /// Adds a row at the end. It takes O(1), plus what each index and view costs.
    ///
    /// # Errors
    ///
    /// If another row has the same key, or the same value in a unique index. The error gives the
    /// row back.
    ///
    /// # Panics
    ///
    /// If the table would hold more than 2^32 - 2 rows.
    pub fn insert(&mut self, row: T) -> Result<(), DuplicateKey<T>> {
        let slot = self.rows.end();
        let row = self.check(row, None)?;
        self.followers.announce(&self.rows, |follower| follower.add(slot, &row));
        self.rows.push(row);
        self.publish(Written::slots(&[slot]));
        Ok(())
    }

    /// Adds many rows at the end, all or none, and counts them. For a large batch it is quicker
    /// than [`insert`](Self::insert), because ordered indexes are built by sorting.
    ///
    /// # Errors
    ///
    /// If a row has the same key as another, in the table or in the batch. The error gives the
    /// whole batch back.
    ///
    /// # Panics
    ///
    /// If the table would hold more than 2^32 - 2 rows.
    pub fn insert_all(
        &mut self,
        rows: impl IntoIterator<Item = T>,
    ) -> Result<usize, DuplicateKey<T>> {
        let (from, before) = (self.rows.end(), self.len());
        let write = |table: &mut Self| {
            let rows = rows.into_iter();
            table.rows.reserve(rows.size_hint().0);
            rows.for_each(|row| table.rows.push(row));
            table.claim_keys(from..table.rows.end())?;
            table.followers.each_other(|follower| follower.load(&table.rows, from));
            Ok::<_, Refusal>(())
        };
        match catch_unwind(AssertUnwindSafe(|| write(self))) {
            Ok(Ok(())) => {
                self.publish(Written::since(from));
                Ok(self.len() - before)
            }
            Ok(Err((index, at))) => Err(DuplicateKey::new(&index, self.rows.split_off(from), at)),
            Err(panic) => {
                let _batch = self.rows.split_off(from);
                self.followers.rebuild(&self.rows);
                resume_unwind(panic)
            }
        }
    }

    /// Replaces the row that has the same key and returns it, or else inserts. It costs what
    /// [`insert`](Self::insert) does.
    ///
    /// # Errors
    ///
    /// If another row has the same value in a unique index. The error gives the row back.
    pub fn upsert(&mut self, row: T) -> Result<Option<T>, DuplicateKey<T>> {
        let Some(slot) = self.followers.primary.index.find_row(&row) else {
            return self.insert(row).map(|()| None);
        };
        let kept = self.copy_for_journal(slot);
        let old = self.replace(slot, row)?;
        self.note(slot, kept);
        Ok(Some(old))
    }

    /// Changes the row with this key, and says whether there was one. Its key may change too.
    ///
    /// `change` works on a clone, which then takes the row's place, so if it panics nothing has
    /// changed. Only the indexes whose values differ are written to.
    ///
    /// # Errors
    ///
    /// If the changed row has the same key as another. The error holds the changed clone.
    pub fn update<Q: Hash + Eq + ?Sized>(
        &mut self,
        key: &Q,
        change: impl FnOnce(&mut T),
    ) -> Result<bool, DuplicateKey<T>>
    where
        K: Borrow<Q>,
        T: Clone,
    {
        let Some(slot) = self.followers.primary.index.get(key) else { return Ok(false) };
        let mut row = self.rows[slot].clone();
        change(&mut row);
        let old = self.replace(slot, row)?;
        self.note(slot, Some(old));
        Ok(true)
    }

    /// [`update`](Self::update) for the value at one path. It is quicker, because it clones only
    /// that value, and turns only to the indexes that read its field. If the way to the value is
    /// missing, `change` is not called.
    ///
    /// If no index or live query reads the field and there are no views, even the value is changed
    /// in place, and a panic in `change` leaves it as far as it got.
    ///
    /// # Errors
    ///
    /// As for `update`.
    #[inline]
    pub fn update_field<Q: Hash + Eq + ?Sized, P>(
        &mut self,
        key: &Q,
        path: P,
        change: impl FnOnce(&mut P::Value),
    ) -> Result<bool, DuplicateKey<T>>
    where
        K: Borrow<Q>,
        T: Clone,
        P: Place<T, Value: Clone> + PathMut<T>,
    {
        let Some(field) = path.root().filter(|_| self.journal.is_none()) else {
            return self.update(key, |row| _ = value_mut(&path, row).map(change));
        };
        let Some(slot) = self.followers.primary.index.get(key) else { return Ok(false) };
        if let Some(value) = value_mut(&path, self.rows.row_mut(slot)) {
            if self.followers.ignore(field) {
                change(value);
            } else {
                let mut new = value.clone();
                change(&mut new);
                self.set_field(slot, field, &path, new)?;
                self.publish(Written::slots(&[slot]));
            }
        }
        Ok(true)
    }

    /// Puts `spare` at `path`, which starts at `field`.
    fn set_field<P: PathMut<T>>(
        &mut self,
        slot: Slot,
        field: &str,
        path: &P,
        mut spare: P::Value,
    ) -> Result<(), DuplicateKey<T>>
    where
        T: Clone,
    {
        let Self { rows, followers, .. } = self;
        let mut is_new = false;
        let mut swap = |rows: &mut Slots<T>, to_new: bool| {
            if mem::replace(&mut is_new, to_new) != to_new {
                path.visit_mut(rows.row_mut(slot), &mut |value| mem::swap(value, &mut spare));
            }
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            followers.each_reader(field, |follower| follower.remove(slot, &rows[slot]));
            swap(rows, true);
            let taken = followers.keys().find(|(columns, index)| {
                columns.read(field) && index.conflicts(&rows[slot], None, rows)
            });
            let refusal = taken
                .map(|(index, _)| DuplicateKey::new(index.name(), vec![rows[slot].clone()], 0));
            swap(rows, refusal.is_none());
            followers.each_reader(field, |follower| follower.add(slot, &rows[slot]));
            refusal.map_or(Ok(()), Err)
        }));
        outcome.unwrap_or_else(|panic| {
            swap(rows, false);
            followers.rebuild(rows);
            resume_unwind(panic)
        })
    }

    /// Changes every row for which `condition` is true, all or none, and counts them. The rows
    /// are found as a query would find them, and each is cloned as for [`update`](Self::update).
    ///
    /// Unique keys are checked once all rows have changed, so rows may trade keys.
    ///
    /// # Errors
    ///
    /// If two rows would have the same key. The error holds the changed clones.
    pub fn update_where(
        &mut self,
        condition: impl Predicate<T>,
        change: impl FnMut(&mut T),
    ) -> Result<usize, DuplicateKey<T>>
    where
        T: Clone,
    {
        let slots = self.matching(&condition);
        let mut spare: Vec<T> = slots.iter().map(|&slot| self.rows[slot].clone()).collect();
        spare.iter_mut().for_each(change);

        self.swap_rows(&slots, &mut spare);
        match catch_unwind(AssertUnwindSafe(|| self.announce_swapped(&slots, &spare))) {
            Ok(Ok(())) => {
                slots.iter().zip(spare).for_each(|(&slot, old)| self.note(slot, Some(old)));
                self.publish(Written::slots(&slots));
                Ok(slots.len())
            }
            Ok(Err((index, at))) => {
                self.swap_rows(&slots, &mut spare);
                for &slot in &slots {
                    self.followers.each_key(|index| index.add(slot, &self.rows[slot]));
                }
                Err(DuplicateKey::new(&index, spare, at))
            }
            Err(panic) => {
                self.swap_rows(&slots, &mut spare);
                self.followers.rebuild(&self.rows);
                resume_unwind(panic)
            }
        }
    }

    /// Takes out the row with this key. The other rows keep their order.
    ///
    /// It costs what [`insert`](Self::insert) does, amortized: once more rows have been removed
    /// than remain, one call closes the gaps and rebuilds the indexes and views.
    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<T>
    where
        K: Borrow<Q>,
    {
        let slot = self.followers.primary.index.get(key)?;
        let row = self.remove_noted(slot);
        self.publish(Written::slots(&[slot]));
        self.tidy();
        Some(row)
    }

    /// Takes out every row for which `condition` is true, and returns them in order. The rows are
    /// found as a query would find them, and each costs a [`remove`](Self::remove).
    pub fn remove_where(&mut self, condition: impl Predicate<T>) -> Vec<T> {
        let slots = self.matching(&condition);
        let rows = self.publishing(Written::slots(&slots), |table| {
            slots.iter().map(|&slot| table.remove_noted(slot)).collect()
        });
        self.tidy();
        rows
    }

    /// Removes every row. Indexes and views stay declared.
    pub fn clear(&mut self) {
        if self.journal.is_some() {
            self.remove_where(Always);
        } else {
            let _rows = self.rows.split_off(0);
            self.publish(Written::ALL);
            self.followers.rebuild(&self.rows);
        }
    }

    #[inline]
    fn check(&self, row: T, replaced: Option<Slot>) -> Result<T, DuplicateKey<T>> {
        match self.followers.conflict(&row, replaced, &self.rows) {
            Some(index) => Err(DuplicateKey::new(index, vec![row], 0)),
            None => Ok(row),
        }
    }

    #[inline]
    fn replace(&mut self, slot: Slot, row: T) -> Result<T, DuplicateKey<T>> {
        let (new, old) = (self.check(row, Some(slot))?, &self.rows[slot]);
        self.followers.announce(&self.rows, |follower| follower.replace(slot, old, &new));
        let old = mem::replace(self.rows.row_mut(slot), new);
        self.publish(Written::slots(&[slot]));
        Ok(old)
    }

    pub(super) fn remove_slot(&mut self, slot: Slot) -> T {
        self.followers.announce(&self.rows, |follower| follower.remove(slot, &self.rows[slot]));
        self.rows.take(slot)
    }

    fn remove_noted(&mut self, slot: Slot) -> T {
        let kept = self.copy_for_journal(slot);
        let row = self.remove_slot(slot);
        self.note(slot, kept);
        row
    }

    /// Closes the gaps that removed rows left, unless a rollback may need to fill them.
    pub(super) fn tidy(&mut self) {
        if !self.has_changes() && self.rows.compact() {
            self.publish(Written::Compaction);
            self.followers.rebuild(&self.rows);
            self.restart_journal();
        }
    }

    /// Enters the rows at `slots` in the unique indexes, all or none.
    pub(super) fn claim_keys(
        &mut self,
        slots: impl Iterator<Item = Slot> + Clone,
    ) -> Result<(), Refusal> {
        let Self { rows, followers, .. } = self;
        for (at, slot) in slots.clone().enumerate() {
            if let Some(index) = followers.conflict(&rows[slot], None, rows).map(str::to_owned) {
                for slot in slots.take(at) {
                    followers.each_key(|index| index.remove(slot, &rows[slot]));
                }
                return Err((index, at));
            }
            followers.each_key(|index| index.add(slot, &rows[slot]));
        }
        Ok(())
    }

    fn swap_rows(&mut self, slots: &[Slot], spare: &mut [T]) {
        slots.iter().zip(spare).for_each(|(&slot, row)| mem::swap(self.rows.row_mut(slot), row));
    }

    /// Tells the followers that the rows at `slots` have replaced `old`. After a refusal the
    /// unique indexes hold neither.
    fn announce_swapped(&mut self, slots: &[Slot], old: &[T]) -> Result<(), Refusal> {
        let replaced = || slots.iter().copied().zip(old);
        self.followers.each_key(|index| replaced().for_each(|(slot, old)| index.remove(slot, old)));
        self.claim_keys(slots.iter().copied())?;
        self.followers.each_other(|follower| {
            replaced().for_each(|(slot, old)| follower.replace(slot, old, &self.rows[slot]));
        });
        Ok(())
    }
}
