//! Reads the rows of one input that pass its filters.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::context::Context;
use super::graph::InputFilter;
use super::key::{HashKey, KeySide};
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, Codes, KeyFilter, Outcome, Selection, position};

/// Rows that passed are gathered until there are this many, so that later steps get full blocks.
const ENOUGH: usize = BLOCK / 4;
/// The first block for a consumer that may stop. Each later one is twice as long.
const FIRST_BLOCK: usize = 8;

/// The rows of an input that may still be joined, and the tests that they have yet to pass.
#[derive(Clone)]
pub struct InputScan {
    pub input: usize,
    pub rows: RowList,
    /// Whether `rows` may include positions without a row.
    pub has_holes: bool,
    pub filters: Cow<'static, [InputFilter]>,
    pub reducers: Vec<Reducer>,
    /// Whether rows have been dropped, or will be.
    pub is_thinned: bool,
    /// Whether an index of the table found `rows`.
    is_sought: bool,
}

#[derive(Clone)]
pub enum RowList {
    All(usize),
    /// In ascending order.
    Listed(Vec<u32>),
}

/// A semi-join: it drops rows whose key is not among those of another input.
#[derive(Clone)]
pub struct Reducer {
    pub key: HashKey,
    pub filter: Arc<KeyFilter>,
    /// About what share of the rows it keeps.
    pub share: f64,
    /// Whether it is tested before the filters.
    pub is_first: bool,
}

/// The rows of a scan with their keys.
#[derive(Default)]
pub struct Keyed {
    pub codes: Vec<u64>,
    pub rows: Vec<u32>,
    /// The rows whose key failed.
    pub failed: Vec<u32>,
}

impl InputScan {
    pub fn new(cx: &Context<'_>, input: usize) -> Self {
        let (extent, spec) = (cx.facts.extents[input], &cx.facts.graph.inputs[input]);
        let mut scan = Self {
            input,
            rows: RowList::All(position(extent.len) as usize),
            has_holes: extent.has_holes,
            filters: spec.filters.into(),
            reducers: Vec::new(),
            is_thinned: !spec.filters.is_empty(),
            is_sought: false,
        };
        let mut found = Vec::new();
        if extent.is_indexed && cx.kernels.get(spec.source).seek(&Block::default(), &mut found) {
            scan.restrict(found);
        }
        scan
    }

    /// The number of rows before any further test.
    pub fn len(&self) -> usize {
        match &self.rows {
            RowList::All(len) => *len,
            RowList::Listed(rows) => rows.len(),
        }
    }

    pub fn row(&self, at: usize) -> u32 {
        match &self.rows {
            RowList::All(_) => at as u32,
            RowList::Listed(rows) => rows[at],
        }
    }

    /// Goes on with `rows` alone, which an index has found.
    pub fn restrict(&mut self, mut rows: Vec<u32>) {
        rows.sort_unstable();
        rows.dedup();
        if let RowList::Listed(earlier) = &self.rows {
            rows.retain(|row| earlier.binary_search(row).is_ok());
        }
        (self.rows, self.has_holes) = (RowList::Listed(rows), false);
        (self.is_thinned, self.is_sought) = (true, true);
    }

    /// How `EXPLAIN ANALYZE` names it.
    pub fn describe(&self, cx: &Context<'_>) -> String {
        let name = cx.facts.graph.inputs[self.input].name;
        let index = if self.is_sought { " through an index" } else { "" };
        let reduced = if self.reducers.is_empty() { "" } else { ", reduced by keys" };
        format!("{name}{index}{reduced}")
    }

    fn has_tests(&self) -> bool {
        self.has_holes || !self.filters.is_empty() || !self.reducers.is_empty()
    }

    /// Applies all tests now, and lists the rows that are left.
    pub fn materialize(&mut self, cx: &Context<'_>) {
        if self.has_tests() {
            self.rows = RowList::Listed(self.keyed(cx, None).rows);
            (self.has_holes, self.filters, self.reducers) = (false, Cow::default(), Vec::new());
        }
    }

    /// Keeps the rows of `block` that pass `filters` and `reducers`.
    pub fn test(
        &self,
        cx: &Context<'_>,
        filters: &[InputFilter],
        reducers: &[Reducer],
        block: &mut Block,
    ) {
        let (mut selection, inputs) = (Pooled::<Selection>::take(), [self.input]);
        let mut select = |kernel, block: &mut Block| {
            if !block.is_empty() {
                cx.select(kernel, block, &mut selection);
                block.retain(&inputs, selection.tuples());
            }
        };
        if self.has_holes {
            block.scanned = self.input;
            select(cx.facts.graph.inputs[self.input].source, block);
        }
        let reduce = |first, block: &mut Block| {
            let due = reducers.iter().filter(|reducer| reducer.is_first == first);
            due.for_each(|reducer| reducer.apply(cx, self.input, block));
        };
        reduce(true, block);
        filters.iter().for_each(|filter| select(filter.kernel, block));
        reduce(false, block);
    }

    fn load(&self, cx: &Context<'_>, range: Range<usize>, block: &mut Block) {
        let memory = cx.facts.extents[self.input].memory;
        block.reset(cx.width(), range.len());
        block.is_far = memory.is_far(cx.facts.extents[self.input].len);
        let column = &mut block.columns[self.input][..range.len()];
        match &self.rows {
            RowList::All(_) => {
                column.iter_mut().zip(range.start as u32..).for_each(|(to, row)| *to = row);
                if block.is_far {
                    (block.ahead, block.distance) = memory.ahead(range.start, range.len());
                }
            }
            RowList::Listed(rows) => {
                column.copy_from_slice(&rows[range]);
                if block.is_far {
                    memory.fetch(column);
                }
            }
        }
    }

    /// Gives `emit` the rows among those in `range` that pass. If it `stops`, few are read ahead.
    pub fn read(
        &self,
        cx: &Context<'_>,
        mut range: Range<usize>,
        stops: bool,
        emit: &mut dyn FnMut(&mut Block) -> Outcome,
    ) -> Outcome {
        let (mut block, mut waiting) = (Pooled::<Block>::take(), Pooled::<Block>::take());
        waiting.reset(cx.width(), 0);
        let mut size = if stops { FIRST_BLOCK } else { BLOCK };
        while !range.is_empty() {
            let end = range.end.min(range.start + size);
            self.load(cx, std::mem::replace(&mut range.start, end)..end, &mut block);
            size = BLOCK.min(2 * size);
            if self.has_tests() {
                let is_wide = block.distance > 0 && cx.facts.extents[self.input].memory.is_wide();
                self.test(cx, &self.filters, &self.reducers, &mut block);
                if is_wide && cx.facts.graph.inputs[self.input].is_read {
                    cx.facts.extents[self.input].memory.fetch(block.column(self.input));
                }
            }
            if !stops && block.len() < ENOUGH {
                let held = waiting.len();
                let free = &mut waiting.columns[self.input][held..];
                free[..block.len()].copy_from_slice(block.column(self.input));
                waiting.len += block.len();
                block.len = 0;
            }
            if !waiting.is_empty()
                && (waiting.len() >= ENOUGH || !block.is_empty() || range.is_empty())
            {
                emit(&mut waiting)?;
                waiting.reset(cx.width(), 0);
            }
            if !block.is_empty() {
                emit(&mut block)?;
            }
        }
        Ok(())
    }

    /// The rows that pass, with the codes of `key`. A row with a null key is left out.
    pub fn keyed(&self, cx: &Context<'_>, key: Option<&HashKey>) -> Keyed {
        #[cfg(feature = "rayon")]
        if let crate::exec::Kernels::Shared(kernels) = cx.kernels
            && crate::exec::threads::are_worthwhile(self.len())
        {
            // As in any parallel fold, the calling thread goes first.
            let (facts, size) = (cx.facts, self.len().div_ceil(64).max(4 * BLOCK));
            let mut keyed = self.keyed_range(cx, key, 0..BLOCK);
            let parts = crate::exec::threads::map_parts(self.len().div_ceil(size), &|part| {
                let cx = Context { facts, kernels: crate::exec::Kernels::Shared(kernels) };
                self.keyed_range(
                    &cx,
                    key,
                    BLOCK.max(part * size)..self.len().min((part + 1) * size),
                )
            });
            keyed.codes.reserve(parts.iter().map(|part| part.codes.len()).sum());
            keyed.rows.reserve(parts.iter().map(|part| part.rows.len()).sum());
            for part in parts {
                keyed.codes.extend(part.codes);
                keyed.rows.extend(part.rows);
                keyed.failed.extend(part.failed);
            }
            return keyed;
        }
        self.keyed_range(cx, key, 0..self.len())
    }

    fn keyed_range(&self, cx: &Context<'_>, key: Option<&HashKey>, range: Range<usize>) -> Keyed {
        let (mut keyed, mut codes) = (Keyed::default(), Pooled::<Codes>::take());
        if !self.has_tests() {
            keyed.rows.reserve(range.len());
            keyed.codes.reserve(key.map_or(0, |_| range.len()));
        }
        let _ = self.read(cx, range, false, &mut |block| {
            let rows = block.column(self.input);
            let Some(key) = key else {
                keyed.rows.extend_from_slice(rows);
                return Ok(());
            };
            key.encode(cx, KeySide::Own, block, &mut codes);
            if !codes.flagged {
                keyed.rows.extend_from_slice(rows);
                keyed.codes.extend_from_slice(&codes.values[..rows.len()]);
                return Ok(());
            }
            for ((&row, &code), &flags) in rows.iter().zip(&codes.values).zip(&codes.flags) {
                match flags {
                    0 => (keyed.rows.push(row), keyed.codes.push(code)).0,
                    Codes::FAILED => keyed.failed.push(row),
                    _ => {}
                }
            }
            Ok(())
        });
        keyed
    }
}

impl Reducer {
    fn apply(&self, cx: &Context<'_>, input: usize, block: &mut Block) {
        if block.is_empty() {
            return;
        }
        let mut codes = Pooled::<Codes>::take();
        self.key.encode(cx, KeySide::Own, block, &mut codes);
        let (len, column, mut kept) = (block.len.min(BLOCK), &mut block.columns[input], 0);
        let ahead = block.ahead.further(len);
        for (chunk, first) in codes.values[..len].chunks(64).zip((0..).step_by(64)) {
            let mut found = self.filter.may_contain(chunk, ahead.skip(first));
            if codes.flagged {
                for (bit, &flags) in codes.flags[first..][..chunk.len()].iter().enumerate() {
                    found &= !(u64::from(flags != 0) << bit);
                    found |= u64::from(flags == Codes::FAILED) << bit;
                }
            }
            while found != 0 {
                column[kept % BLOCK] = column[(first + found.trailing_zeros() as usize) % BLOCK];
                kept += 1;
                found &= found - 1;
            }
        }
        block.reset(0, kept);
    }
}
