//! The error for a function that `query!` does not have.

use super::call::functions;

/// Functions of other SQL dialects, and what to write instead.
const ELSEWHERE: [(&str, &str); 7] = [
    ("AGE", "`EXTRACT(DAY FROM a - b)`, or for years a Rust method such as `a.years_since(b)`"),
    ("DATEDIFF", "a difference, as in `EXTRACT(DAY FROM a - b)`"),
    ("DATE_FORMAT", "TO_CHAR"),
    ("LEN", "LENGTH"),
    ("NOW", "a Rust value, such as a variable that holds `Utc::now()`"),
    ("STRFTIME", "TO_CHAR, EXTRACT or DATE_TRUNC"),
    ("UNNEST", "it in FROM, as in `FROM orders o, UNNEST(o.lines) l`"),
];

/// How many letters must be added, dropped or changed to make one word of the other.
fn edit_distance(from: &str, to: &str) -> usize {
    let mut row = Vec::from_iter(0..=to.len());
    for letter in from.bytes() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, other) in to.bytes().enumerate() {
            let changed = diagonal + usize::from(letter != other);
            diagonal = row[at + 1];
            row[at + 1] = changed.min(row[at] + 1).min(diagonal + 1);
        }
    }
    row[to.len()]
}

pub(super) fn unknown_function(written: &str, is_string: bool) -> String {
    if let Some((_, instead)) = ELSEWHERE.iter().find(|(name, _)| *name == written) {
        return format!("{written} is not supported here: write {instead}");
    }
    let mut names = Vec::from_iter(functions().map(|(name, _)| name.to_uppercase()));
    names.sort();
    let nearest = names.iter().map(|name| (edit_distance(written, name), name)).min();
    let known = match nearest.filter(|(distance, _)| *distance <= written.len() / 3) {
        Some((_, name)) => format!("the nearest is {name}"),
        None => format!("there are {}", names.join(", ")),
    };
    let rust = if is_string { "" } else { "; a call of a Rust function goes in braces" };
    format!("{written} is not a function of `query!`: {known}{rust}")
}
