//! The rounds of `WITH RECURSIVE`. `name` is the query's, for the message of a failure.

use super::{GroupKey, Unify};
use crate::exec::{Failure, GroupTable, Halt, Outcome};

/// The anchor's rows, in the types that they have in common with those of a step over them.
pub fn widened<A: Unify<B>, B>(
    anchor: Vec<A>,
    _step: impl FnOnce(&[A], usize) -> Outcome<Vec<B>>,
    name: &'static str,
) -> Outcome<Vec<A::Output>> {
    anchor.into_iter().map(|row| row.first(name)).collect()
}

/// The rows of the last round, as the step reads them.
pub fn working_table<T, Row>(rows: &[T], row: impl Fn(&T) -> Outcome<Row>) -> Outcome<Vec<Row>> {
    rows.iter().map(row).collect()
}

/// A test that holds the first time that it meets a row.
pub fn unseen<T: GroupKey + Clone>() -> impl FnMut(&T) -> bool {
    let mut seen = GroupTable::<T, ()>::default();
    move |row| {
        let found = seen.find(T::EXACT, |seed| row.code(seed), |other| other.same(row));
        found.map_err(|code| seen.insert(code, T::EXACT, (row.clone(), ()))).is_err()
    }
}

/// Applies `step` to the new rows of each round until there are none. It is also told how many
/// rows are enough to break the limit. Without `is_new`, all rows are new.
pub fn recurse<T: Unify<B, Output = T>, B>(
    mut rows: Vec<T>,
    mut step: impl FnMut(&[T], usize) -> Outcome<Vec<B>>,
    mut is_new: Option<impl FnMut(&T) -> bool>,
    max_rows: Option<usize>,
    name: &'static str,
) -> Outcome<Vec<T>> {
    let keeps_all = is_new.is_none();
    let mut is_new = |row: &T| is_new.as_mut().is_none_or(|test| test(row));
    rows.retain(&mut is_new);
    let (mut done, most) = (0, rows.len().saturating_add(max_rows.unwrap_or(usize::MAX)));
    while done < rows.len() {
        let enough = if keeps_all { (most - rows.len()).saturating_add(1) } else { usize::MAX };
        let found = step(&rows[done..], enough)?;
        done = rows.len();
        for row in found {
            rows.extend(Some(T::second(row, name)?).filter(&mut is_new));
        }
        if rows.len() > most {
            return Err(Halt::Failed(Failure::RecursionLimit, name));
        }
    }
    Ok(rows)
}
