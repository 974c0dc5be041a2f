//! The saved form of a table: the sequence of its rows.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Table;
use super::slots::Slot;
use super::subscriptions::Written;
use super::write::Refusal;

/// Writes the rows in order, exactly as a `Vec` of them is written. Uncommitted changes are part
/// of them; indexes and views are not saved. [`load`](Table::load) reads them back.
impl<T: Serialize, K> Serialize for Table<T, K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

impl<T, K> Table<T, K> {
    /// Replaces the rows with a saved sequence of rows. Indexes and views stay declared and are
    /// rebuilt. With tracked changes it is a write like any other, which a rollback undoes.
    ///
    /// # Errors
    ///
    /// If the rows cannot be read, or two have the same key or the same value in a unique index.
    /// The table is then as it was.
    ///
    /// # Panics
    ///
    /// If the old and the new rows together are more than 2^32 - 2.
    pub fn load<'de, D: Deserializer<'de>>(&mut self, deserializer: D) -> Result<(), D::Error>
    where
        T: Deserialize<'de>,
    {
        self.replace_rows(Vec::deserialize(deserializer)?).map_err(|(index, at)| {
            let row = at + 1;
            de::Error::custom(format_args!(
                "row {row} has the same key as an earlier one in the unique index `{index}`"
            ))
        })
    }

    /// The new rows go behind the old ones, which stay until every follower has taken the new.
    fn replace_rows(&mut self, rows: Vec<T>) -> Result<(), Refusal> {
        let from = self.rows.end();
        self.rows.reserve(rows.len());
        rows.into_iter().for_each(|row| self.rows.push(row));
        let outcome = catch_unwind(AssertUnwindSafe(|| self.follow_only(from)));
        if let Ok(Ok(())) = outcome {
            let take = |slot| self.rows.get(slot).is_some().then(|| (slot, self.rows.take(slot)));
            let old: Vec<_> = (0..from).filter_map(take).collect();
            self.publish(Written::ALL);
            old.into_iter().for_each(|(slot, row)| self.note(slot, Some(row)));
            self.tidy();
        } else {
            let _refused = self.rows.split_off(from);
            self.followers.rebuild(&self.rows);
        }
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Makes the followers hold the rows from the slot `from` on, and no others.
    fn follow_only(&mut self, from: Slot) -> Result<(), Refusal> {
        self.followers.each_key(|index| index.clear());
        self.claim_keys(from..self.rows.end())?;
        self.followers.each_other(|follower| {
            follower.clear();
            follower.load(&self.rows, from);
        });
        Ok(())
    }
}
