//! Lets the joins of one query share a scan of a table.
//!
//! A query often reads a table twice by one column, as `a JOIN b ON .. WHERE b.x < (SELECT AVG(..)
//! FROM b ..)` does. The first scan lists the rows that its key filter lets through. A later scan
//! whose keys are among the first's starts from that list.

use std::sync::{Arc, Mutex, PoisonError};

use super::context::Context;
use super::scan::{InputScan, Reducer, RowList};
use crate::exec::{Encoding, KeyFilter, Memory};

/// Beyond this share of the rows, fetching those of a list costs about as much as a scan.
const MOST_LISTED: f64 = 0.1;

#[derive(Default)]
pub struct SharedScans(Mutex<Vec<SharedScan>>);

struct SharedScan {
    /// The column, and the rows that have it.
    identity: (&'static str, Encoding, Memory, usize),
    filter: Arc<KeyFilter>,
    rows: Vec<u32>,
}

impl InputScan {
    /// Narrows it to the rows that `reducer` may keep, if another scan has listed them or can use
    /// their list.
    pub fn share_scan(&mut self, cx: &Context<'_>, reducer: &Reducer) {
        let (Some(SharedScans(scans)), &[(part, encoding)], &RowList::All(len)) =
            (cx.facts.shared_scans, &reducer.key.parts[..], &self.rows)
        else {
            return;
        };
        // A bitmap leaves the same rows whichever scan came first, as a Bloom filter would not.
        let column = part.own().shared_column.filter(|_| reducer.share <= MOST_LISTED);
        let Some((column, keys)) = column.zip(reducer.filter.bitmap()) else { return };
        let identity = (column, encoding, cx.facts.extents[self.input].memory, len);
        let lock = || scans.lock().unwrap_or_else(PoisonError::into_inner);
        let serves = |scan: &&SharedScan| scan.identity == identity && keys.is_within(&scan.filter);
        if let Some(scan) = lock().iter().find(serves) {
            (self.rows, self.origin) = (RowList::Listed(scan.rows.clone()), " from a shared scan");
        }
        let alone =
            Self { filters: Vec::new().into(), reducers: vec![reducer.clone()], ..self.clone() };
        let rows = alone.keyed(cx, None).rows;
        lock().push(SharedScan { identity, filter: reducer.filter.clone(), rows: rows.clone() });
        (self.rows, self.has_holes) = (RowList::Listed(rows), false);
    }
}
