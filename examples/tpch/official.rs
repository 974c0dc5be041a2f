//! Compares results with the official answers at scale factor 1.

/// Checks the cells of query `number`, and describes the first difference.
pub fn check(number: usize, rows: &[Vec<String>]) -> Result<(), String> {
    let answer = tpchgen::q_and_a::answers_sf1::answer(number as i32).ok_or("no such query")?;
    let lines = answer.lines().filter(|line| !line.trim().is_empty()).skip(1);
    let expected: Vec<Vec<&str>> =
        lines.map(|line| line.split('|').map(str::trim).collect()).collect();
    if rows.len() != expected.len() {
        return Err(format!("{} rows, expected {}", rows.len(), expected.len()));
    }
    for (at, (row, expected)) in rows.iter().zip(expected).enumerate() {
        let same = |column: usize| agrees((number, column), row[column].trim(), expected[column]);
        if row.len() != expected.len() || !(0..row.len()).all(same) {
            return Err(format!("row {} is {row:?}, expected {expected:?}", at + 1));
        }
    }
    Ok(())
}

/// `place` is the query's number and the column's position.
fn agrees(place: (usize, usize), found: &str, expected: &str) -> bool {
    // The answers give decimals to two places. That of Q17 is 348406.02, where the exact quotient
    // is 348406.054.
    let tolerance = if place == (17, 0) { 0.04 } else { 0.0101 };
    match (found.parse::<f64>(), expected.parse::<f64>()) {
        (Ok(found), Ok(wanted)) if expected.contains('.') => (found - wanted).abs() <= tolerance,
        // The crate's copy of this answer lacks the last two digits of each part key.
        _ if place == (11, 0) => found[..found.len().saturating_sub(2)] == *expected,
        _ => found == expected,
    }
}
