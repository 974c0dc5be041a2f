//! Compares the answers of two engines.

/// The rows of a result, each cell as text. A null is `NULL`.
pub type Answer = Vec<Vec<String>>;

/// Checks that both have the same rows in the same order, and describes the first difference.
///
/// Floats may differ in rounding, and so neighbours that end in the same float may be swapped:
/// that is a tie in an order by a sum. Our sum of no rows is zero where SQL's is null.
pub fn compare(ours: &Answer, theirs: &Answer) -> Result<(), String> {
    if ours.len() != theirs.len() {
        return Err(format!("{} rows against {}", ours.len(), theirs.len()));
    }
    if *theirs == [["NULL"]] && matches!(&ours[0][..], [sum] if sum.parse() == Ok(0.0)) {
        return Ok(());
    }
    let differs = |(a, b): &(&Vec<String>, &Vec<String>)| {
        a.len() != b.len() || !a.iter().zip(*b).all(|(a, b)| a == b || same_float(a, b))
    };
    match settle_ties(ours).zip(settle_ties(theirs)).find(differs) {
        Some((ours, theirs)) => Err(format!("{ours:?} against {theirs:?}")),
        None => Ok(()),
    }
}

fn settle_ties(rows: &Answer) -> impl Iterator<Item = &Vec<String>> {
    let tied = |a: &Vec<String>, b: &Vec<String>| {
        a.last().zip(b.last()).is_some_and(|(a, b)| same_float(a, b))
    };
    rows.chunk_by(tied).flat_map(|tie| {
        let mut tie = Vec::from_iter(tie);
        tie.sort();
        tie
    })
}

fn same_float(a: &str, b: &str) -> bool {
    let (Ok(x), Ok(y)) = (a.parse::<f64>(), b.parse::<f64>()) else { return false };
    (a.contains('.') || b.contains('.')) && (x - y).abs() <= 1e-9 * x.abs().max(y.abs())
}
