//! Finds the rows of a table through its own indexes, by the keys of a much smaller input.

use super::context::Context;
use super::graph::JoinKind;
use super::key::SidedComparison;
use super::scan::InputScan;
use crate::exec::Block;

/// Looking a key up in a table's index costs about as much as scanning this many rows.
pub const SEEK_COST: usize = 16;

/// The equalities that every match of an indexed input meets, each from the side of its column,
/// with the input and the kernel that seeks.
fn seekable(cx: &Context<'_>) -> impl Iterator<Item = (usize, usize, SidedComparison)> {
    let (graph, extents) = (cx.facts.graph, cx.facts.extents);
    let conditions =
        graph.conditions.iter().filter(|test| test.branches.len() == 1 && !test.is_costly);
    conditions.flat_map(move |condition| {
        let sides = |comparison| [0, 1].map(|side| SidedComparison { comparison, side });
        condition.branches[0].iter().flat_map(sides).filter_map(move |part| {
            let input = part.own().only_input().filter(|&input| extents[input].is_indexed)?;
            let is_bound = condition.on == graph.owner(input)
                && graph.inputs.iter().all(|input| input.kind != JoinKind::Full)
                // The conditions of an outer join may guard its key.
                && (condition.on.is_none() || part.other().is_movable);
            Some((input, part.own().seek?, part)).filter(|_| is_bound)
        })
    })
}

/// An input that was narrowed may narrow the next, so this goes round until nothing changes.
pub fn seek_between_inputs(cx: &Context<'_>, scans: &mut [InputScan]) {
    let (graph, mut pending) = (cx.facts.graph, Vec::from_iter(seekable(cx)));
    loop {
        let is_small = |&(input, _, part): &(usize, usize, SidedComparison)| {
            part.other().only_input().is_some_and(|other| {
                let rows = scans[other].len() as f64 * scans[other].selectivity(cx);
                graph.owner(other).is_none()
                    && !graph.inputs[other].volatile
                    && (rows as usize * SEEK_COST < scans[input].len()
                        || (!scans[other].filters.is_empty()
                            && scans[other].len() < scans[input].len()))
            })
        };
        let Some(next) = pending.iter().position(is_small) else { return };
        let (input, kernel, part) = pending.remove(next);
        let other = &mut scans[part.other().inputs[0]];
        other.materialize(cx);
        let (other, mut rows, mut is_indexed) = (&scans[part.other().inputs[0]], Vec::new(), true);
        if other.len() * SEEK_COST < scans[input].len() {
            let _ = other.read(cx, 0..other.len(), false, &mut |block| {
                is_indexed = is_indexed && cx.kernels.get(kernel).seek(block, &mut rows);
                Ok(())
            });
            if is_indexed {
                scans[input].restrict(rows);
            }
        }
    }
}

/// The rows of a correlated join's only input that an index has for the outer row.
pub fn seek_by_outer_row(cx: &Context<'_>, outer: &Block) -> Option<Vec<u32>> {
    let mut rows = Vec::new();
    let mut kernels = seekable(cx).filter(|(.., part)| part.other().inputs.is_empty());
    kernels.any(|(_, kernel, _)| cx.kernels.get(kernel).seek(outer, &mut rows)).then_some(rows)
}
