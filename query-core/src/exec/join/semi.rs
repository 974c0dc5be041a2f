//! A semi-join that starts from its inner side: it looks up the rows that have any of some values.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, Codes, JoinTable, Kernel, Support};
use crate::value::Seed;

/// The index of the rows, which are the same in each run. It has none if their keys cannot serve.
#[derive(Default)]
pub struct SemiJoin(OnceLock<Option<JoinTable>>);

impl SemiJoin {
    /// The rows that may meet all `equalities` with one of the values, in their order. The first
    /// operand of each reads a row, and the second a value.
    pub fn reduce<'r, R: Copy>(
        &self,
        rows: &'r [R],
        values: usize,
        equalities: &[&dyn Kernel],
    ) -> Cow<'r, [R]> {
        match self.positions(rows.len(), values, equalities) {
            Some(kept) => kept.into_iter().map(|at| rows[at as usize]).collect(),
            None => Cow::Borrowed(rows),
        }
    }

    /// `None` stands for all rows.
    fn positions(
        &self,
        rows: usize,
        values: usize,
        equalities: &[&dyn Kernel],
    ) -> Option<Vec<u32>> {
        match values {
            0 => return Some(Vec::new()),
            _ if values >= rows => return None,
            _ => {}
        }
        let build = || encode(equalities, 0, rows).map(|(codes, rows)| JoinTable::new(codes, rows));
        let index = self.0.get_or_init(build).as_ref()?;
        let (mut codes, _) = encode(equalities, 1, values)?;
        codes.sort_unstable();
        codes.dedup();
        let mut found = Vec::from_iter(codes.into_iter().flat_map(|code| index.matches(code)));
        found.sort_unstable();
        Some(found)
    }
}

/// The codes that one operand of the equalities has at `len` positions, and those that have one.
/// `None` if the operand fails, or no equality can be hashed.
fn encode(equalities: &[&dyn Kernel], operand: usize, len: usize) -> Option<(Vec<u64>, Vec<u32>)> {
    let mut hashed = equalities.iter().filter(|key| matches!(key.support(), Support::Hash(_)));
    let (first, seed) = (hashed.next()?, Seed::default());
    let (mut block, mut codes) = (Pooled::<Block>::take(), Pooled::<Codes>::take());
    let mut coded = (Vec::new(), Vec::new());
    for start in (0..len).step_by(BLOCK) {
        block.reset(1, BLOCK.min(len - start));
        let len = block.len();
        block.columns[0][..len].iter_mut().zip(start as u32..).for_each(|(to, at)| *to = at);
        codes.clear();
        first.encode(operand, &block, &mut codes, &seed);
        for next in hashed.clone() {
            let earlier = codes.values;
            next.encode(operand, &block, &mut codes, &seed);
            let pairs = codes.values[..len].iter_mut().zip(earlier);
            pairs.for_each(|(code, earlier)| *code = seed.hash((earlier, *code)));
        }
        codes.failure.is_none().then_some(())?;
        let present = (0..len).filter(|&at| codes.flags[at] == 0);
        coded.extend(present.map(|at| (codes.values[at], (start + at) as u32)));
    }
    Some(coded)
}
