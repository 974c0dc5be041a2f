//! Chooses the index for a query.
//!
//! There are no statistics. A hash index knows how many rows a key has. Every other index is
//! asked for its rows with a cap on their number, and the cap grows until one of them fits.

use std::ops::Bound::{Excluded, Included, Unbounded};

use super::Table;
use super::index::{
    Column, Columns, Hashed, KeyRange, MOST_COLUMNS, Ordered, Postings, PostingsIter, Range, Unique,
};
use super::slots::{Slot, Slots};
use crate::path::{Flow, GO, Route, STOP, SearchKey};
use crate::predicate::{Constraint, Inspector, Predicate};
use crate::query::Top;
use crate::value::Datum;

/// The first cap. An index that lists no more rows than this is always used.
pub const FIRST_CAP: usize = 1024;
pub const CAP_GROWTH: usize = 8;

/// Listing, sorting and fetching a row through an index costs about as much as scanning this many.
const SCANNED_PER_LISTED: usize = 32;

/// Everything that a predicate demands of a row.
#[derive(Default)]
pub struct Constraints<'p>(Vec<(&'p dyn Route, Constraint<'p>)>);

impl<'p> Inspector<'p> for Constraints<'p> {
    fn constraint(&mut self, path: &'p dyn Route, constraint: Constraint<'p>) {
        self.0.push((path, constraint));
    }
}

impl<'p> Constraints<'p> {
    #[inline]
    pub fn of<T>(keep: &'p impl Predicate<T>) -> Self {
        let mut constraints = Self::default();
        keep.inspect(&mut constraints);
        constraints
    }

    pub fn of_key(key: &'p SearchKey<'p>) -> Self {
        let parts = std::iter::successors(Some(key), |part| part.earlier);
        Self(parts.map(|part| (part.path, Constraint::Equals(part.value))).collect())
    }

    fn on(&self, column: &Column) -> impl Iterator<Item = Constraint<'p>> {
        let matching = self.0.iter().filter(|(path, _)| path.follows(&column.steps));
        matching.map(|&(_, constraint)| constraint)
    }

    /// The shortest list of values that the column must have one of.
    fn values(&self, column: &Column) -> Option<Vec<Datum<'p>>> {
        let lists = self.on(column).filter_map(|constraint| match constraint {
            Constraint::Equals(value) => Some(vec![value]),
            Constraint::OneOf(list) => {
                let mut values = Vec::new();
                list.each(&mut |value| values.push(value));
                values.retain(|&value| !equals_nothing(value, column));
                Some(values)
            }
            Constraint::Range(..) => None,
        });
        lists.filter(|values| values.iter().copied().all(column.accepts)).min_by_key(Vec::len)
    }

    /// The values of as many leading columns as have some.
    fn prefix(&self, columns: &Columns) -> Vec<Vec<Datum<'p>>> {
        columns.list().iter().map_while(|column| self.values(column)).collect()
    }

    /// Ranges that one value of the column must lie in.
    fn ranges(&self, column: &Column) -> Vec<Range<'p>> {
        let usable = |bound| match bound {
            Included(value) | Excluded(value) if (column.accepts)(value) => bound,
            _ => Unbounded,
        };
        let ranges = self.on(column).filter_map(|constraint| match constraint {
            Constraint::Range(low, high) => Some((usable(low), usable(high))),
            _ => None,
        });
        // Through `each()`, two ranges may be met by two different elements.
        let most = if column.many { 1 } else { usize::MAX };
        ranges.filter(|range| !matches!(range, (Unbounded, Unbounded))).take(most).collect()
    }
}

/// Whether `value` is null, or an integer outside the range of a column of integers.
fn equals_nothing(value: Datum<'_>, column: &Column) -> bool {
    let accepts = column.accepts;
    match value {
        Datum::Null => true,
        Datum::Int(_) => !accepts(value) && accepts(Datum::Int(0)) && !accepts(Datum::Float(0.5)),
        _ => false,
    }
}

enum IndexScan<'a, T> {
    Unique(&'a dyn Unique<T>),
    Hashed(&'a dyn Hashed<T>),
    Ordered(&'a dyn Ordered<T>),
}

/// One way to find the rows: look up each combination of values for an index's leading columns.
struct AccessPath<'a, 'p, T> {
    columns: &'a Columns,
    through: IndexScan<'a, T>,
    prefix: Vec<Vec<Datum<'p>>>,
    ranges: Vec<Range<'p>>,
}

impl<'a, 'p, T> AccessPath<'a, 'p, T> {
    fn lookups(&self) -> usize {
        self.prefix.iter().map(Vec::len).fold(1, usize::saturating_mul)
    }

    /// The values of lookup number `n`, followed by nulls.
    fn lookup(&self, mut n: usize) -> [Datum<'p>; MOST_COLUMNS] {
        let mut key = [Datum::Null; MOST_COLUMNS];
        for (part, values) in key.iter_mut().zip(&self.prefix) {
            *part = values[n % values.len()];
            n /= values.len();
        }
        key
    }

    fn span<'s>(&'s self, key: &'s [Datum<'p>]) -> KeyRange<'s, 'p> {
        KeyRange { prefix: &key[..self.prefix.len()], ranges: &self.ranges }
    }

    /// The rows, if the index has them ready in the table's order.
    fn ready(&self) -> Option<PostingsIter<'a>> {
        match self.through {
            IndexScan::Hashed(index) if self.lookups() == 1 => {
                Some(index.postings(&self.lookup(0)).map(Postings::iter).unwrap_or_default())
            }
            _ => None,
        }
    }

    /// The rows in the table's order, unless there are more than `cap`.
    fn list(&self, cap: usize, rows: &Slots<T>) -> Option<Vec<Slot>> {
        if self.lookups() > cap {
            return None;
        }
        let mut slots = Vec::new();
        for key in (0..self.lookups()).map(|n| self.lookup(n)) {
            match self.through {
                IndexScan::Unique(index) => slots.extend(index.find(&key, rows)?),
                IndexScan::Hashed(index) => {
                    let found = index.postings(&key).map(Postings::iter).unwrap_or_default();
                    (slots.len() + found.len() <= cap).then(|| slots.extend(found))?;
                }
                IndexScan::Ordered(index) => {
                    index.gather(self.span(&key), cap, &mut slots).continue_value()?;
                }
            }
        }
        slots.sort_unstable();
        slots.dedup();
        Some(slots)
    }

    fn narrows(&self) -> bool {
        !self.prefix.is_empty() || !self.ranges.is_empty()
    }

    fn describe(&self) -> String {
        let how = match self.lookups() {
            _ if !self.ranges.is_empty() => "range",
            1 => "equal",
            _ => "list",
        };
        format!("index {}: {how}", self.columns.name())
    }
}

/// The rows that an index has picked, in the table's order.
#[derive(Clone)]
pub enum Picked<'a> {
    Ready(PostingsIter<'a>),
    Listed(std::vec::IntoIter<Slot>),
}

impl Picked<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Ready(slots) => slots.len(),
            Self::Listed(slots) => slots.len(),
        }
    }
}

impl Iterator for Picked<'_> {
    type Item = Slot;

    #[inline]
    fn next(&mut self) -> Option<Slot> {
        match self {
            Self::Ready(slots) => slots.next(),
            Self::Listed(slots) => slots.next(),
        }
    }
}

/// Some rows, and the position of the access that picked them.
type Choice<'a> = (usize, Picked<'a>);

/// The ways in which one query could use a table's indexes.
pub struct Planner<'a, 'p, T> {
    rows: &'a Slots<T>,
    accesses: Vec<AccessPath<'a, 'p, T>>,
    /// The query's order, and the access that yields rows in it.
    sorted: Option<(Top<'p>, usize)>,
}

impl<'a, 'p, T> Planner<'a, 'p, T> {
    pub fn new<K>(table: &'a Table<T, K>, demands: &Constraints<'p>, top: Option<Top<'p>>) -> Self {
        let followers = &table.followers;
        let mut planner = Self { rows: &table.rows, accesses: Vec::new(), sorted: None };
        let unique = followers.keys().map(|(columns, index)| (columns, IndexScan::Unique(index)));
        let hashed = followers.hashed.iter().map(|by| (&by.columns, IndexScan::Hashed(&by.index)));
        for (columns, through) in unique.chain(hashed) {
            let prefix = demands.prefix(columns);
            if prefix.len() == columns.list().len() {
                planner.accesses.push(AccessPath { columns, through, prefix, ranges: Vec::new() });
            }
        }
        for named in &followers.ordered {
            let (columns, through) = (&named.columns, IndexScan::Ordered(&named.index));
            let prefix = demands.prefix(columns);
            let rest = &columns.list()[prefix.len()..];
            let ranges = rest.first().map_or(Vec::new(), |column| demands.ranges(column));
            // A row with no elements has no entry, so every `each()` needs a condition.
            if !rest.iter().skip(usize::from(!ranges.is_empty())).any(|column| column.many) {
                planner.offer_ordered(AccessPath { columns, through, prefix, ranges }, top);
            }
        }
        planner
    }

    fn offer_ordered(&mut self, access: AccessPath<'a, 'p, T>, top: Option<Top<'p>>) {
        let next = access.columns.list().get(access.prefix.len());
        let fixed = |at: usize| self.accesses[at].prefix.len();
        let top = top.filter(|top| {
            next.is_some_and(|column| top.path.follows(&column.steps))
                && access.lookups() == 1
                && top.rows <= self.last_cap()
                && self.sorted.is_none_or(|(_, at)| fixed(at) < access.prefix.len())
        });
        if let Some(top) = top {
            self.sorted = Some((top, self.accesses.len()));
        }
        if top.is_some() || access.narrows() {
            self.accesses.push(access);
        }
    }

    /// The most rows that are worth listing.
    fn last_cap(&self) -> usize {
        (self.rows.len() / SCANNED_PER_LISTED).max(FIRST_CAP)
    }

    /// Whether a greater cap than this might yet find an index.
    pub fn worth_more_than(&self, cap: usize) -> bool {
        cap < self.last_cap() && self.accesses.iter().any(AccessPath::narrows)
    }

    /// The fewest rows that any access but `except` offers, listing no more than `cap` for each.
    fn fewest(&self, cap: usize, except: Option<usize>) -> Option<Choice<'a>> {
        let numbered = self.accesses.iter().enumerate();
        let accesses = numbered.filter(|&(at, access)| Some(at) != except && access.narrows());
        let ready = accesses.clone().filter_map(|(at, by)| Some((at, Picked::Ready(by.ready()?))));
        let mut best = ready.min_by_key(|(_, picked)| picked.len());
        for (at, access) in accesses {
            let fewer = best.as_ref().map_or(cap, |(_, picked)| picked.len().saturating_sub(1));
            if let Some(slots) = access.list(fewer.min(cap).min(self.last_cap()), self.rows) {
                best = Some((at, Picked::Listed(slots.into_iter())));
            }
        }
        best
    }

    fn settle(&self) -> Option<Choice<'a>> {
        let mut cap = FIRST_CAP;
        loop {
            let best = self.fewest(cap, None);
            if !self.worth_more_than(cap) || best.as_ref().is_some_and(|best| best.1.len() <= cap) {
                return best;
            }
            cap *= CAP_GROWTH;
        }
    }

    /// The rows for a query that may stop at any moment, if listing `cap` rows finds an index.
    pub fn pick_within(&self, cap: usize) -> Option<Picked<'a>> {
        self.fewest(cap, None).map(|(_, picked)| picked)
    }

    /// The rows for a query that reads all it is given, or `None` if it should scan.
    pub fn pick(&self, keep: &dyn Fn(&T) -> bool) -> Option<Picked<'a>> {
        let walked = self.walk_budget().and_then(|budget| self.walk(budget, keep));
        let walked = walked.map(|slots| Picked::Listed(slots.into_iter()));
        walked.or_else(|| Some(self.settle()?.1))
    }

    /// How many rows a walk in the query's order may test, if one is worth starting.
    fn walk_budget(&self) -> Option<usize> {
        match self.fewest(FIRST_CAP, Some(self.sorted?.1)) {
            Some((_, picked)) if picked.len() <= FIRST_CAP => None,
            Some((_, picked)) => Some(picked.len().min(self.last_cap())),
            None => Some(self.last_cap()),
        }
    }

    /// The rows that can be among the query's first, unless `budget` runs out before.
    fn walk(&self, budget: usize, keep: &dyn Fn(&T) -> bool) -> Option<Vec<Slot>> {
        let (top, at) = self.sorted?;
        let access = &self.accesses[at];
        let IndexScan::Ordered(index) = access.through else { return None };
        // Otherwise the index gives tied rows in the order that the query wants them in.
        let needs_ties = top.more_parts || access.prefix.len() + 1 < access.columns.list().len();
        let (mut slots, mut tested) = (Vec::new(), 0);
        let mut visit = |slot, tied| -> Flow {
            if slots.len() >= top.rows && !(tied && needs_ties) {
                return STOP;
            }
            tested += 1;
            slots.extend(keep(&self.rows[slot]).then_some(slot));
            if tested > budget { STOP } else { GO }
        };
        let _ = index.walk(access.span(&access.lookup(0)), top.direction, &mut visit);
        slots.sort_unstable();
        (tested <= budget).then_some(slots)
    }

    /// What [`pick`](Self::pick) would do.
    pub fn describe(&self) -> String {
        if let Some((_, at)) = self.sorted.filter(|_| self.walk_budget().is_some()) {
            return format!("index {}: in order", self.accesses[at].columns.name());
        }
        match (self.settle(), self.accesses.iter().find(|access| access.narrows())) {
            (Some((at, _)), _) => self.accesses[at].describe(),
            (None, Some(wide)) => format!("scan: too many rows match on {}", wide.columns.name()),
            (None, None) => "scan".into(),
        }
    }
}
