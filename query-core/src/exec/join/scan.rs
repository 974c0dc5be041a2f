//! Reads the rows of one input that pass its filters.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::coalesce::Coalescer;
use super::context::Context;
use super::graph::{Extent, InputFilter};
use super::key::{HashKey, KeySide};
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, Codes, KeyFilter, Outcome, Selection, position};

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
    /// What found `rows`, in the words of `EXPLAIN ANALYZE`.
    pub origin: &'static str,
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

enum RowTest<'t> {
    Kernel(usize),
    Reducer(&'t Reducer),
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
            origin: "",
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
        (self.is_thinned, self.origin) = (true, " through an index");
    }

    /// How `EXPLAIN ANALYZE` names it.
    pub fn describe(&self, cx: &Context<'_>) -> String {
        let name = cx.facts.graph.inputs[self.input].name;
        let reduced = if self.reducers.is_empty() { "" } else { ", reduced by keys" };
        format!("{name}{}{reduced}", self.origin)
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
        self.apply(cx, self.tests(cx, filters, reducers), block);
    }

    /// The tests in the order in which they are made.
    fn tests<'t>(
        &self,
        cx: &Context<'_>,
        filters: &'t [InputFilter],
        reducers: &'t [Reducer],
    ) -> impl Iterator<Item = RowTest<'t>> + use<'t> {
        let holes = self.has_holes.then(|| cx.facts.graph.inputs[self.input].source);
        let reducers = move |first| {
            reducers.iter().filter(move |reducer| reducer.is_first == first).map(RowTest::Reducer)
        };
        let filters = filters.iter().map(|filter| RowTest::Kernel(filter.kernel));
        holes
            .map(RowTest::Kernel)
            .into_iter()
            .chain(reducers(true))
            .chain(filters)
            .chain(reducers(false))
    }

    fn apply<'t>(
        &self,
        cx: &Context<'_>,
        tests: impl Iterator<Item = RowTest<'t>>,
        block: &mut Block,
    ) {
        let mut kept = Pooled::<Selection>::take();
        block.scanned = self.input;
        for test in tests {
            match test {
                _ if block.is_empty() => break,
                RowTest::Kernel(kernel) => cx.select(kernel, block, &mut kept),
                RowTest::Reducer(reducer) => reducer.select(cx, block, &mut kept),
            }
            block.retain(&[self.input], kept.tuples());
        }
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
        let Extent { memory, len, .. } = cx.facts.extents[self.input];
        let is_wide =
            matches!(self.rows, RowList::All(_)) && memory.is_far(len) && memory.is_wide();
        let tests = || self.tests(cx, &self.filters, &self.reducers);
        let (first, count) = (1 + usize::from(self.has_holes), tests().count());
        let is_read = cx.facts.graph.inputs[self.input].is_read;
        // The first test reads all rows, and is not held up by the others.
        let [mut passed_first, mut passed_all] =
            [(); 2].map(|()| Coalescer::new(cx, self.input, stops));
        let mut finish = |block: &mut Block| {
            self.apply(cx, tests().skip(first), block);
            passed_all.push(block, emit)
        };
        let (mut block, mut size) =
            (Pooled::<Block>::take(), if stops { FIRST_BLOCK } else { BLOCK });
        while !range.is_empty() {
            let end = range.end.min(range.start + size);
            self.load(cx, std::mem::replace(&mut range.start, end)..end, &mut block);
            size = BLOCK.min(2 * size);
            if count > 0 {
                self.apply(cx, tests().take(first), &mut block);
                if is_wide && (is_read || count > first) {
                    memory.fetch(block.column(self.input));
                }
            }
            passed_first.push(&mut block, &mut finish)?;
        }
        passed_first.flush(&mut finish)?;
        passed_all.flush(emit)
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
    /// Finds the rows whose key may be among the filter's, or fails.
    fn select(&self, cx: &Context<'_>, block: &Block, kept: &mut Selection) {
        if let [(part, encoding)] = self.key.parts[..]
            && encoding.is_exact()
            && let Some(keys) = self.filter.bitmap()
        {
            let kernel = cx.kernels.get(part.comparison.kernel);
            return kernel.reduce(part.side, block, keys, kept);
        }
        let mut codes = Pooled::<Codes>::take();
        self.key.encode(cx, KeySide::Own, block, &mut codes);
        kept.fill(block, &|tuple| {
            let flags = codes.flags[tuple.place()];
            let is_found = (flags == 0) & self.filter.may_contain(codes.values[tuple.place()]);
            Ok(is_found | (flags == Codes::FAILED))
        });
    }
}
