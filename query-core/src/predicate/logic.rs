//! `and`, `or` and `not`.

use super::{Inspector, Predicate};

/// Combines conditions by SQL's three-valued logic.
pub trait Logic: Sized {
    /// True if both are. A closure in `other` is not called for rows where `self` is false.
    fn and<P>(self, other: P) -> And<Self, P> {
        And(self, other)
    }

    /// True if either is.
    fn or<P>(self, other: P) -> Or<Self, P> {
        Or(self, other)
    }

    /// True where `self` is false. Unknown stays unknown, so a null passes neither.
    fn not(self) -> Not<Self> {
        Not(self)
    }
}

/// The condition made by [`Logic::and`].
#[derive(Clone, Copy, Debug)]
#[must_use = "a condition does nothing until it is given to `filter`"]
pub struct And<A, B>(pub(crate) A, pub(crate) B);

/// The condition made by [`Logic::or`].
#[derive(Clone, Copy, Debug)]
#[must_use = "a condition does nothing until it is given to `filter`"]
pub struct Or<A, B>(pub(crate) A, pub(crate) B);

/// The condition made by [`Logic::not`].
#[derive(Clone, Copy, Debug)]
#[must_use = "a condition does nothing until it is given to `filter`"]
pub struct Not<P>(pub(crate) P);

impl<A, B> Logic for And<A, B> {}
impl<A, B> Logic for Or<A, B> {}
impl<P> Logic for Not<P> {}

impl<Row, A: Predicate<Row>, B: Predicate<Row>> Predicate<Row> for And<A, B> {
    const CHEAP: bool = A::CHEAP && B::CHEAP;
    const ALWAYS: bool = A::ALWAYS && B::ALWAYS;

    #[inline(always)]
    fn holds(&self, row: &Row) -> bool {
        let first = self.0.holds(row);
        (first || B::CHEAP) && first & self.1.holds(row)
    }
    #[inline(always)]
    fn fails(&self, row: &Row) -> bool {
        let first = self.0.fails(row);
        (first && !B::CHEAP) || first | self.1.fails(row)
    }
    #[inline(always)]
    fn lead(&self, row: &Row) -> bool {
        match () {
            () if <Self as Predicate<Row>>::CHEAP => self.holds(row),
            () if A::ALWAYS => self.1.lead(row),
            () => self.0.lead(row),
        }
    }
    #[inline(always)]
    fn refine(&self, rows: &mut [&Row]) -> usize {
        if <Self as Predicate<Row>>::CHEAP {
            return rows.len();
        }
        let mut kept = self.0.refine(rows);
        if !A::ALWAYS && !B::ALWAYS {
            kept = compact(&mut rows[..kept], |row| self.1.lead(row));
        }
        self.1.refine(&mut rows[..kept])
    }
    #[inline(always)]
    fn inspect<'p>(&'p self, inspector: &mut impl Inspector<'p>) {
        self.0.inspect(inspector);
        self.1.inspect(inspector);
    }
    fn may_read(&self, field: &str) -> bool {
        self.0.may_read(field) || self.1.may_read(field)
    }
}

/// Moves the rows that pass `test` to the front, without a branch, and counts them.
#[inline(always)]
pub fn compact<Row>(rows: &mut [&Row], test: impl Fn(&Row) -> bool) -> usize {
    let mut kept = 0;
    for at in 0..rows.len() {
        let row = rows[at];
        rows[kept] = row;
        kept += usize::from(test(row));
    }
    kept
}

impl<Row, A: Predicate<Row>, B: Predicate<Row>> Predicate<Row> for Or<A, B> {
    const CHEAP: bool = A::CHEAP && B::CHEAP;

    #[inline(always)]
    fn holds(&self, row: &Row) -> bool {
        let first = self.0.holds(row);
        (first && !B::CHEAP) || first | self.1.holds(row)
    }
    #[inline(always)]
    fn fails(&self, row: &Row) -> bool {
        let first = self.0.fails(row);
        (first || B::CHEAP) && first & self.1.fails(row)
    }
    fn may_read(&self, field: &str) -> bool {
        self.0.may_read(field) || self.1.may_read(field)
    }
}

impl<Row, P: Predicate<Row>> Predicate<Row> for Not<P> {
    const CHEAP: bool = P::CHEAP;

    #[inline(always)]
    fn holds(&self, row: &Row) -> bool {
        self.0.fails(row)
    }
    #[inline(always)]
    fn fails(&self, row: &Row) -> bool {
        self.0.holds(row)
    }
    fn may_read(&self, field: &str) -> bool {
        self.0.may_read(field)
    }
}

/// The condition that every row meets.
#[derive(Clone, Copy, Debug)]
pub struct Always;

impl<Row> Predicate<Row> for Always {
    const CHEAP: bool = true;
    const ALWAYS: bool = true;

    #[inline(always)]
    fn holds(&self, _row: &Row) -> bool {
        true
    }
    fn may_read(&self, _field: &str) -> bool {
        false
    }
}

/// A borrowed predicate.
pub struct ByRef<'a, P>(pub &'a P);

impl<Row, P: Predicate<Row>> Predicate<Row> for ByRef<'_, P> {
    const CHEAP: bool = P::CHEAP;
    const ALWAYS: bool = P::ALWAYS;

    #[inline(always)]
    fn holds(&self, row: &Row) -> bool {
        self.0.holds(row)
    }
    #[inline(always)]
    fn fails(&self, row: &Row) -> bool {
        self.0.fails(row)
    }
    #[inline(always)]
    fn lead(&self, row: &Row) -> bool {
        self.0.lead(row)
    }
    #[inline(always)]
    fn refine(&self, rows: &mut [&Row]) -> usize {
        self.0.refine(rows)
    }
    #[inline(always)]
    fn inspect<'p>(&'p self, inspector: &mut impl Inspector<'p>) {
        self.0.inspect(inspector);
    }
}
