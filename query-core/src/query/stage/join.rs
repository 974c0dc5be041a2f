//! The builder's joins: one build, one way of finding matches, and three shapes of output.

use std::borrow::Borrow;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Transform;
use crate::exec::{BLOCK, JoinTable, NONE, position, prefetch};
use crate::path::{Flow, GO, JoinKey, Meets, STOP};
use crate::query::{Fold, Given, Held, Hold, Keep, Merge};
use crate::value::{Coder, Nullness, Seed, Wrap};

/// Beyond this many right rows, most that a join finds are not in the nearest caches.
pub const CACHED_ROWS: usize = 1 << 12;

/// The key of a cross join, on which all rows agree.
#[derive(Clone)]
pub struct NoKey;

impl<Row> JoinKey<Row> for NoKey {
    const BITS: u32 = 0;
    const MANY: bool = false;

    fn codes<'s>(&self, _row: &Row, coder: Coder<'s>, found: &mut impl FnMut(Coder<'s>)) {
        found(coder);
    }
}

impl<L, R> Meets<L, NoKey, R> for NoKey {
    type Proof = ();

    fn meets(&self, _left: &L, _key: &NoKey, _right: &R) -> bool {
        true
    }

    fn probe_codes<'s>(&self, _left: &L, coder: Coder<'s>, found: &mut impl FnMut(Coder<'s>)) {
        found(coder);
    }
}

/// What a join emits.
pub trait Shape {
    /// Whether right rows without a match are emitted.
    const KEEPS_RIGHT: bool = false;
}

/// A pair for each match. `L` and `R` say which sides can be missing.
pub struct Pairs<L, R>(PhantomData<(L, R)>);
/// The left rows that have a match, or those that have none.
pub struct Semi<const MATCHED: bool>;
/// Each left row with all its matches.
pub struct Grouped;

impl<L: Nullness, R> Shape for Pairs<L, R> {
    const KEEPS_RIGHT: bool = L::NULLABLE;
}
impl<const MATCHED: bool> Shape for Semi<MATCHED> {}
impl Shape for Grouped {}

/// Reads the right side of a join.
pub struct JoinBuild<LK, RK, Sh> {
    pub(super) left_key: LK,
    pub(super) right_key: RK,
    shape: PhantomData<fn() -> Sh>,
}

impl<LK: Clone, RK: Clone, Sh> Clone for JoinBuild<LK, RK, Sh> {
    fn clone(&self) -> Self {
        Self::new(self.left_key.clone(), self.right_key.clone())
    }
}

impl<LK, RK, Sh> JoinBuild<LK, RK, Sh> {
    #[inline]
    pub(crate) fn new(left_key: LK, right_key: RK) -> Self {
        Self { left_key, right_key, shape: PhantomData }
    }
}

/// The right rows, and their codes.
///
/// Usually code number `n` is that of row `n`. Where a row can have several keys, or must be kept
/// without one, `owners` has the row of each code.
pub struct Building<Item> {
    seed: Seed,
    codes: Vec<u64>,
    owners: Vec<u32>,
    rows: Vec<Item>,
}

impl<Row, Item, H, LK, RK, Sh> Fold<Row, Item, H> for JoinBuild<LK, RK, Sh>
where
    Item: Borrow<Row>,
    H: Keep<Item>,
    RK: JoinKey<Row>,
    Sh: Shape,
{
    type State = Building<Item>;
    type Output = Matcher<LK, RK, Row, Item, Sh>;

    fn start(&self, expected: Option<usize>) -> Building<Item> {
        let expected = expected.unwrap_or(0);
        let (codes, rows) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        Building { seed: Seed::default(), codes, owners: Vec::new(), rows }
    }

    #[inline(always)]
    fn push(&self, state: &mut Building<Item>, held: Held<'_, Item, H>) -> Flow {
        let (seed, before) = (state.seed.clone(), state.codes.len());
        self.right_key.codes(held.row(), seed.coder(RK::BITS), &mut |coder| {
            state.codes.push(coder.finish());
            if RK::MANY || Sh::KEEPS_RIGHT {
                state.owners.push(position(state.rows.len()));
            }
        });
        if Sh::KEEPS_RIGHT || state.codes.len() > before {
            state.rows.push(held.keep());
        }
        GO
    }

    fn finish(self, Building { seed, codes, owners, rows }: Building<Item>) -> Self::Output {
        let flags = if Sh::KEEPS_RIGHT { rows.len() } else { 0 };
        let matched = (0..flags).map(|_| AtomicBool::new(false)).collect();
        let table = JoinTable::new(codes, owners);
        Matcher { keys: self, seed, table, rows, matched, row: PhantomData }
    }
}

impl<Row, Item, H, LK, RK, Sh> Merge<Row, Item, H> for JoinBuild<LK, RK, Sh>
where
    Self: Fold<Row, Item, H, State = Building<Item>>,
    H: Hold,
{
    fn merge(&self, state: &mut Building<Item>, later: Building<Item>) {
        state.codes.extend(later.codes);
        state
            .owners
            .extend(later.owners.iter().map(|&owner| position(owner as usize + state.rows.len())));
        state.rows.extend(later.rows);
    }
}

/// Finds the right rows that match a left row.
pub struct Matcher<LK, RK, Row, Item, Sh> {
    pub(super) keys: JoinBuild<LK, RK, Sh>,
    seed: Seed,
    table: JoinTable,
    rows: Vec<Item>,
    matched: Vec<AtomicBool>,
    row: PhantomData<fn(&Row)>,
}

impl<LK, RK: JoinKey<R>, R, Item: Borrow<R>, Sh: Shape> Matcher<LK, RK, R, Item, Sh> {
    /// For a join that keeps no right row without a match.
    pub(super) fn replace_rows(&mut self, Building { codes, owners, rows, .. }: Building<Item>) {
        (self.table, self.rows) = (JoinTable::new(codes, owners), rows);
    }

    /// The code of a left row that has one key at most.
    #[inline(always)]
    fn code<L>(&self, left: &L) -> Option<u64>
    where
        LK: Meets<L, RK, R>,
    {
        let mut code = None;
        self.keys
            .left_key
            .probe_codes(left, self.seed.coder(RK::BITS), &mut |coder| code = Some(coder.finish()));
        code
    }

    /// What the table has for a left row with one key at most: where no key repeats, the right row,
    /// and otherwise the slot.
    #[inline(always)]
    fn find<L>(&self, left: &L) -> u32
    where
        LK: Meets<L, RK, R>,
    {
        let slot = self.code(left).map_or(NONE, |code| self.table.slot(code));
        if self.table.is_unique() { self.table.only_row(slot) } else { slot }
    }

    /// [`find`](Self::find) for a block of left rows. It asks for the right rows that they lead to.
    fn find_all<L>(&self, left: &[impl Borrow<L>]) -> [u32; BLOCK]
    where
        LK: Meets<L, RK, R>,
    {
        let (mut codes, mut absent, mut slots) = ([0; BLOCK], [0; BLOCK], [NONE; BLOCK]);
        for ((left, code), absent) in left.iter().zip(&mut codes).zip(&mut absent) {
            (*code, *absent) = self.code(left.borrow()).map_or((0, NONE), |code| (code, 0));
        }
        self.table.find_slots(&codes[..left.len()], &mut slots);
        slots.iter_mut().zip(absent).for_each(|(slot, absent)| *slot |= absent);
        if self.table.is_unique() {
            self.table.find_rows(&mut slots[..left.len()]);
            let found = slots[..left.len()].iter().filter_map(|&row| self.rows.get(row as usize));
            found.for_each(|item| prefetch::<R>(item.borrow()));
        }
        slots
    }

    /// Gives `found` each matching row once, in the right side's order. `entry` is what
    /// [`find`](Self::find) gives, if that is known.
    #[inline(always)]
    fn each<L>(&self, left: &L, entry: Option<u32>, mut found: impl FnMut(&Item) -> Flow) -> Flow
    where
        LK: JoinKey<L> + Meets<L, RK, R>,
    {
        let JoinBuild { left_key, right_key, .. } = &self.keys;
        let mut check = |row: u32| {
            let right = &self.rows[row as usize];
            if RK::BITS > 64 && !left_key.meets(left, right_key, right.borrow()) {
                return GO;
            }
            if Sh::KEEPS_RIGHT {
                self.matched[row as usize].store(true, Relaxed);
            }
            found(right)
        };
        if LK::MANY || RK::MANY {
            let (mut codes, mut rows) = (Vec::new(), Vec::new());
            left_key.probe_codes(left, self.seed.coder(RK::BITS), &mut |coder| {
                codes.push(coder.finish())
            });
            codes.sort_unstable();
            codes.dedup();
            codes.iter().for_each(|&code| rows.extend(self.table.matches(code)));
            rows.sort_unstable();
            rows.dedup();
            return rows.into_iter().try_for_each(check);
        }
        let entry = entry.unwrap_or_else(
            #[inline(always)]
            || self.find(left),
        );
        if self.table.is_unique() {
            return if entry == NONE { GO } else { check(entry) };
        }
        for place in self.table.places(entry) {
            check(self.table.row(place))?;
        }
        GO
    }
}

impl<LK, RK: JoinKey<R>, R, RI: Borrow<R> + Clone, LN: Nullness, RN: Nullness>
    Matcher<LK, RK, R, RI, Pairs<LN, RN>>
{
    #[inline(always)]
    fn pair<L, LI: Borrow<L> + Clone>(
        &self,
        item: &LI,
        entry: Option<u32>,
        emit: &mut impl FnMut(Held<'_, (Wrap<LN, LI>, Wrap<RN, RI>), Given>) -> Flow,
    ) -> Flow
    where
        LK: JoinKey<L> + Meets<L, RK, R>,
    {
        let left = || LN::wrap(Some(item.clone()));
        let mut alone = RN::NULLABLE;
        self.each(
            item.borrow(),
            entry,
            #[inline(always)]
            |right| {
                alone = false;
                emit(Held::given((left(), RN::wrap(Some(right.clone())))))
            },
        )?;
        if RN::NULLABLE && alone { emit(Held::given((left(), RN::wrap(None)))) } else { GO }
    }
}

impl<L, LI, H, LK, RK, R, RI, LN, RN> Transform<L, LI, H> for Matcher<LK, RK, R, RI, Pairs<LN, RN>>
where
    LI: Borrow<L> + Clone,
    RI: Borrow<R> + Clone,
    H: Hold,
    LK: JoinKey<L> + Meets<L, RK, R>,
    RK: JoinKey<R>,
    LN: Nullness,
    RN: Nullness,
{
    type Row = (Wrap<LN, LI>, Wrap<RN, RI>);
    type Item = Self::Row;
    type Hold = Given;
    const NAME: &'static str = "hash join";
    const TAIL: bool = LN::NULLABLE;

    #[inline(always)]
    fn apply(
        &self,
        held: Held<'_, LI, H>,
        emit: &mut impl FnMut(Held<'_, Self::Item, Given>) -> Flow,
    ) -> Flow {
        self.pair(held.item(), None, emit)
    }

    #[inline(always)]
    fn wants_blocks(&self) -> bool {
        !LK::MANY && !RK::MANY && self.rows.len() > CACHED_ROWS
    }

    #[inline(never)]
    fn apply_block(
        &self,
        items: &mut Vec<LI>,
        emit: &mut impl FnMut(Held<'_, Self::Item, Given>) -> Flow,
    ) -> Flow {
        let entries = self.find_all(items);
        for (item, &entry) in items.drain(..).zip(&entries) {
            self.pair(&item, Some(entry), emit)?;
        }
        GO
    }

    fn tail(&self, emit: &mut impl FnMut(Held<'_, Self::Item, Given>) -> Flow) -> Flow {
        let mut alone = self.rows.iter().zip(&self.matched).filter(|(_, hit)| !hit.load(Relaxed));
        alone.try_for_each(|(right, _)| {
            emit(Held::given((LN::wrap(None), RN::wrap(Some(right.clone())))))
        })
    }
}

impl<L, LI, H, LK, RK, R, RI, const MATCHED: bool> Transform<L, LI, H>
    for Matcher<LK, RK, R, RI, Semi<MATCHED>>
where
    LI: Borrow<L>,
    RI: Borrow<R>,
    H: Hold,
    LK: JoinKey<L> + Meets<L, RK, R>,
    RK: JoinKey<R>,
{
    type Row = L;
    type Item = LI;
    type Hold = H;
    const NAME: &'static str = if MATCHED { "semi join" } else { "anti join" };

    #[inline(always)]
    fn apply(&self, held: Held<'_, LI, H>, emit: &mut impl FnMut(Held<'_, LI, H>) -> Flow) -> Flow {
        if self.each(held.row(), None, |_| STOP).is_break() == MATCHED { emit(held) } else { GO }
    }
}

impl<L, LI, H, LK, RK, R, RI> Transform<L, LI, H> for Matcher<LK, RK, R, RI, Grouped>
where
    LI: Borrow<L>,
    RI: Borrow<R> + Clone,
    H: Keep<LI>,
    LK: JoinKey<L> + Meets<L, RK, R>,
    RK: JoinKey<R>,
{
    type Row = (LI, Vec<RI>);
    type Item = Self::Row;
    type Hold = Given;
    const NAME: &'static str = "group join";

    #[inline]
    fn apply(
        &self,
        held: Held<'_, LI, H>,
        emit: &mut impl FnMut(Held<'_, Self::Item, Given>) -> Flow,
    ) -> Flow {
        let mut matches = Vec::new();
        self.each(held.row(), None, |right| {
            matches.push(right.clone());
            GO
        })?;
        emit(Held::given((held.keep(), matches)))
    }
}
