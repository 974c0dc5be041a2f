//! The rows of the subquery in `(a, b) IN (..)`.
//!
//! A row is in the set if a listed row equals it. Otherwise the answer is null if a listed row
//! equals it in all columns where neither has a null. So the rows are split by which of their
//! columns are null, and each part is hashed by the columns that a search can compare.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Compares, Equal, HashesWith, Truth, Val};
use crate::exec::{JoinTable, position};
use crate::value::{Coder, Equate, Kind, Nullness, Or, Seed};

/// A bit for each column of a row, the first column's lowest.
type ColumnMask = u64;

/// A value, or a tree of them.
pub trait RowValue {
    const WIDTH: u32;
    fn nulls(&self) -> ColumnMask;
}

impl<S, K, N> RowValue for Val<S, K, N> {
    const WIDTH: u32 = 1;

    fn nulls(&self) -> ColumnMask {
        self.0.is_none().into()
    }
}

impl<A: RowValue, B: RowValue> RowValue for (A, B) {
    const WIDTH: u32 = A::WIDTH + B::WIDTH;

    fn nulls(&self) -> ColumnMask {
        self.0.nulls() | self.1.nulls() << A::WIDTH
    }
}

/// A row that can be looked for among `Listed` rows. A code is `None` if nothing can equal the row.
pub trait RowMember<Listed>: RowValue {
    type Null: Nullness;
    fn code<'s>(&self, skipped: ColumnMask, seed: &Seed, coder: Coder<'s>) -> Option<Coder<'s>>;
    fn listed_code<'s>(
        listed: &Listed,
        skipped: ColumnMask,
        seed: &Seed,
        coder: Coder<'s>,
    ) -> Option<Coder<'s>>;
    fn equals(&self, listed: &Listed, skipped: ColumnMask) -> bool;
}

impl<S, K, N> Val<S, K, N> {
    fn unless_skipped(&self, skipped: ColumnMask) -> Option<&S> {
        self.0.as_ref().filter(|_| skipped & 1 == 0)
    }
}

impl<SA, KA, NA, SB, KB, NB> RowMember<Val<SB, KB, NB>> for Val<SA, KA, NA>
where
    KA: HashesWith<KB> + Compares<Equal, KB>,
    KB: Kind,
    SA: Borrow<KA::Base>,
    SB: Borrow<KB::Base>,
    NA: Nullness,
    NB: Nullness,
{
    type Null = Or<NA, NB>;

    fn code<'s>(&self, skipped: ColumnMask, seed: &Seed, coder: Coder<'s>) -> Option<Coder<'s>> {
        let Some(value) = self.unless_skipped(skipped) else { return Some(coder) };
        Some(u64::code(&KA::left(value.borrow(), seed)?, coder))
    }

    fn listed_code<'s>(
        listed: &Val<SB, KB, NB>,
        skipped: ColumnMask,
        seed: &Seed,
        coder: Coder<'s>,
    ) -> Option<Coder<'s>> {
        let Some(value) = listed.unless_skipped(skipped) else { return Some(coder) };
        Some(u64::code(&KA::right(value.borrow(), seed)?, coder))
    }

    fn equals(&self, listed: &Val<SB, KB, NB>, skipped: ColumnMask) -> bool {
        let pair = self.unless_skipped(skipped).zip(listed.0.as_ref());
        pair.is_none_or(|(own, listed)| KA::compare(own.borrow(), listed.borrow()))
    }
}

impl<A: RowMember<C>, B: RowMember<D>, C, D> RowMember<(C, D)> for (A, B) {
    type Null = Or<A::Null, B::Null>;

    fn code<'s>(&self, skipped: ColumnMask, seed: &Seed, coder: Coder<'s>) -> Option<Coder<'s>> {
        self.1.code(skipped >> A::WIDTH, seed, self.0.code(skipped, seed, coder)?)
    }

    fn listed_code<'s>(
        (c, d): &(C, D),
        skipped: ColumnMask,
        seed: &Seed,
        coder: Coder<'s>,
    ) -> Option<Coder<'s>> {
        B::listed_code(d, skipped >> A::WIDTH, seed, A::listed_code(c, skipped, seed, coder)?)
    }

    fn equals(&self, (c, d): &(C, D), skipped: ColumnMask) -> bool {
        self.0.equals(c, skipped) && self.1.equals(d, skipped >> A::WIDTH)
    }
}

pub struct RowValueSet<Listed> {
    /// The part without nulls is the first, if there is one.
    parts: Vec<NullPattern<Listed>>,
    seed: Seed,
}

/// The rows that are null in the same columns. A table is built by the first search that needs it.
struct NullPattern<Listed> {
    nulls: ColumnMask,
    rows: Vec<Listed>,
    by_all_values: OnceLock<JoinTable>,
    /// For rows that have nulls in further columns, by all the columns that are skipped.
    by_some_values: Mutex<BTreeMap<ColumnMask, JoinTable>>,
}

pub fn row_set<Listed: RowValue>(rows: Vec<Listed>) -> Arc<RowValueSet<Listed>> {
    let mut parts = BTreeMap::<ColumnMask, Vec<Listed>>::new();
    rows.into_iter().for_each(|row| parts.entry(row.nulls()).or_default().push(row));
    let part = |(nulls, rows)| NullPattern {
        nulls,
        rows,
        by_all_values: OnceLock::new(),
        by_some_values: Mutex::default(),
    };
    Arc::new(RowValueSet { parts: parts.into_iter().map(part).collect(), seed: Seed::default() })
}

impl<Listed> RowValueSet<Listed> {
    /// The rows without nulls, which alone can equal another.
    pub fn as_slice(&self) -> &[Listed] {
        self.parts.first().filter(|part| part.nulls == 0).map_or(&[], |part| &part.rows)
    }
}

impl<Listed> NullPattern<Listed> {
    fn has_match<Row: RowMember<Listed>>(&self, row: &Row, seed: &Seed) -> bool {
        let skipped = self.nulls | row.nulls();
        let build = || {
            let coded = |(at, listed)| {
                let coder = Row::listed_code(listed, skipped, seed, seed.coder(u32::MAX))?;
                Some((coder.finish(), position(at)))
            };
            let (codes, rows) = self.rows.iter().enumerate().filter_map(coded).unzip();
            JoinTable::new(codes, rows)
        };
        let Some(code) = row.code(skipped, seed, seed.coder(u32::MAX)).map(Coder::finish) else {
            return false;
        };
        let search = |table: &JoinTable| {
            table.matches(code).any(|at| row.equals(&self.rows[at as usize], skipped))
        };
        if skipped == self.nulls {
            return search(self.by_all_values.get_or_init(build));
        }
        let mut tables = self.by_some_values.lock().unwrap_or_else(PoisonError::into_inner);
        search(tables.entry(skipped).or_insert_with(build))
    }
}

pub fn is_row_member<Row: RowMember<Listed>, Listed>(
    (row, set): (&Row, &RowValueSet<Listed>),
) -> Truth<Row::Null> {
    Val::new(match set.parts.iter().find(|part| part.has_match(row, &set.seed)) {
        Some(part) => (part.nulls | row.nulls() == 0).then_some(true),
        None => Some(false),
    })
}
