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
        if row.len() != expected.len()
            || !row.iter().zip(&expected).all(|(a, b)| agrees(a.trim(), b))
        {
            return Err(format!("row {} is {row:?}, expected {expected:?}", at + 1));
        }
    }
    Ok(())
}

/// The answers give decimals to two places.
fn agrees(found: &str, expected: &str) -> bool {
    match (found.parse::<f64>(), expected.parse::<f64>()) {
        (Ok(found), Ok(wanted)) if expected.contains('.') => (found - wanted).abs() <= 0.0101,
        _ => found == expected,
    }
}
