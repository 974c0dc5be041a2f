//! The commonest correlated join: one input, found by a key of the outer row.
//!
//! It runs once for each outer row and often has one match, so it skips the steps' machinery.

use super::context::{Context, Sink};
use super::graph::JoinKind;
use super::key::KeySide;
use super::plan::JoinPlan;
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, Codes, Outcome};

/// Gives `sink` the matches of the outer row, or gives `None` if the plan is of another kind or
/// the key fails. If the sink `stops`, few matches are read ahead.
pub fn look_up(cx: &Context<'_>, plan: &JoinPlan, stops: bool, sink: Sink<'_>) -> Option<Outcome> {
    let ([step], None, None) = (&plan.steps[..], &plan.driver, cx.facts.profile) else {
        return None;
    };
    let ([access], [index]) = (&step.accesses[..], &step.indexes[..]) else { return None };
    if step.kind != JoinKind::Inner || index.ranges.is_some() || !index.failed.is_empty() {
        return None;
    }
    let (mut block, mut codes) = (Pooled::<Block>::take(), Pooled::<Codes>::take());
    block.reset(1, 1);
    access.key.encode(cx, KeySide::Other, &block, &mut codes);
    if codes.flagged {
        return codes.failure.is_none().then_some(Ok(()));
    }
    let mut places = index.table.places(index.table.slot(codes.values[0]));
    let mut size = if stops { 2 } else { BLOCK };
    while !places.is_empty() {
        block.reset(1, size.min(places.len()));
        size = BLOCK.min(2 * size);
        let (len, rows) = (block.len(), &mut block.columns[0]);
        rows[..len]
            .iter_mut()
            .zip(&mut places)
            .for_each(|(row, place)| *row = index.table.row(place));
        step.fetch(cx, &block);
        cx.filter(&step.conditions, &[0], &mut block);
        if let Err(halt) = cx.emit(&mut block, sink) {
            return Some(Err(halt));
        }
    }
    Some(Ok(()))
}
