//! Changes fields of every row, without cloning the rows.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::subscriptions::Written;
use super::{Assignable, DuplicateKey, Table};

impl<T: Clone + 'static, K> Table<T, K> {
    /// Sets a field, or a tuple of fields, of every row to what `new` makes of that row, and counts
    /// the rows. It is SQL's `UPDATE` without a `WHERE`. A value whose way is missing is dropped.
    ///
    /// If no index, view or live query reads these fields and changes are not tracked, this is one
    /// loop over the rows, and a panic in `new` leaves those before it changed. Otherwise it is all
    /// or none: the new values are held in a list, and the indexes and views that read the fields
    /// are rebuilt. A closure on the whole row counts as reading every field.
    ///
    /// Rows may trade keys. They are cloned only for tracked changes.
    ///
    /// ```
    /// use keyquery::prelude::*;
    ///
    /// #[derive(Keypath, Clone)]
    /// struct Ball { id: u32, height: f32, speed: f32 }
    ///
    /// let mut balls = Table::new(Ball::id());
    /// balls.insert(Ball { id: 1, height: 10.0, speed: -2.0 })?;
    /// balls.update_all((Ball::height(), Ball::speed()), |b| (b.height + b.speed, b.speed - 1.0))?;
    /// assert_eq!((balls[&1].height, balls[&1].speed), (8.0, -3.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If two rows would have the same key. The error holds a changed clone of the later one.
    pub fn update_all<P: Assignable<T>>(
        &mut self,
        fields: P,
        mut new: impl FnMut(&T) -> P::Values,
    ) -> Result<usize, DuplicateKey<T>> {
        let mut roots = Vec::new();
        fields.roots(&mut roots);
        if self.journal.is_none() && !self.followers.any_reads(&roots) {
            for row in self.rows.iter_mut() {
                let mut values = new(row);
                fields.swap(row, &mut values);
            }
        } else {
            let values = self.iter().map(new).collect();
            self.assign(&fields, &roots, values)?;
        }
        Ok(self.len())
    }

    /// Gives each row its entry of `spare`, all or none.
    fn assign<P: Assignable<T>>(
        &mut self,
        fields: &P,
        roots: &[&str],
        mut spare: Vec<P::Values>,
    ) -> Result<(), DuplicateKey<T>> {
        let slots = self.rows.since(0).map(|(slot, _)| slot);
        let kept: Vec<_> =
            slots.filter_map(|slot| Some((slot, self.copy_for_journal(slot)?))).collect();

        let Self { rows, followers, .. } = self;
        rows.iter_mut().zip(&mut spare).for_each(|(row, values)| fields.swap(row, values));
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let rebuilt = followers.rebuild_readers(roots, rows);
            rebuilt.map_err(|(index, slot)| DuplicateKey::new(&index, vec![rows[slot].clone()], 0))
        }));
        if let Ok(Ok(())) = outcome {
            kept.into_iter().for_each(|(slot, old)| self.note(slot, Some(old)));
            if self.followers.queries.any_reads(roots) {
                self.publish(Written::ALL);
            }
        } else {
            rows.iter_mut().zip(&mut spare).for_each(|(row, values)| fields.swap_back(row, values));
            followers.rebuild(rows);
        }
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }
}
