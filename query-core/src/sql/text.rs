//! The functions on text. Lengths count characters, and positions start at 1.

use std::fmt::{Display, Write};

use super::{Null, OwnedText, Val, WholeNumber};
use crate::exec::{Failure, Halt, Outcome};
use crate::value::{NotNull, Nullness, Or, Text};

/// The kind of text that is stored as `S`.
#[diagnostic::on_unimplemented(
    message = "this function needs text, not `{S}`",
    label = "not text",
    note = "turn any other value into text with `CAST(x AS TEXT)`"
)]
pub trait TextArgument<S> {
    /// A part of the text: borrowed if the text is.
    type Part;
    fn text(value: &S) -> &str;
    fn part(value: S, cut: impl FnOnce(&str) -> &str) -> Self::Part;
}

#[diagnostic::do_not_recommend]
impl<'a> TextArgument<&'a str> for Text {
    type Part = &'a str;
    #[inline]
    fn text<'t>(value: &'t &'a str) -> &'t str {
        value
    }
    #[inline]
    fn part(value: &'a str, cut: impl FnOnce(&str) -> &str) -> &'a str {
        cut(value)
    }
}

#[diagnostic::do_not_recommend]
impl<S: OwnedText> TextArgument<S> for Text {
    type Part = String;
    #[inline]
    fn text(value: &S) -> &str {
        value.borrow()
    }
    #[inline]
    fn part(value: S, cut: impl FnOnce(&str) -> &str) -> String {
        cut(value.borrow()).to_owned()
    }
}

#[diagnostic::do_not_recommend]
impl TextArgument<()> for Null {
    type Part = &'static str;
    fn text((): &()) -> &str {
        ""
    }
    fn part((): (), _cut: impl FnOnce(&str) -> &str) -> &'static str {
        ""
    }
}

#[inline]
fn read<S, K: TextArgument<S>, N>(text: &Val<S, K, N>) -> Option<&str> {
    text.0.as_ref().map(K::text)
}

#[inline]
pub fn upper<S, K: TextArgument<S>, N>(text: Val<S, K, N>) -> Val<String, Text, N> {
    Val::new(read(&text).map(str::to_uppercase))
}

#[inline]
pub fn lower<S, K: TextArgument<S>, N>(text: Val<S, K, N>) -> Val<String, Text, N> {
    Val::new(read(&text).map(str::to_lowercase))
}

#[inline]
pub fn length<S, K: TextArgument<S>, N>(text: Val<S, K, N>) -> Val<usize, usize, N> {
    Val::new(read(&text).map(|text| text.chars().count()))
}

fn trimmed<'t>(text: &'t str, characters: &str, leading: bool, trailing: bool) -> &'t str {
    let is_listed = |character| characters.contains(character);
    let text = if leading { text.trim_start_matches(is_listed) } else { text };
    if trailing { text.trim_end_matches(is_listed) } else { text }
}

#[inline]
pub fn trim<S, K: TextArgument<S>, N: Nullness, C, KC: TextArgument<C>, NC: Nullness>(
    text: Val<S, K, N>,
    characters: Val<C, KC, NC>,
    leading: bool,
    trailing: bool,
) -> Val<K::Part, Text, Or<N, NC>> {
    let both = text.0.zip(read(&characters));
    Val::new(both.map(|(text, set)| K::part(text, |text| trimmed(text, set, leading, trailing))))
}

/// The characters from the position `start` up to `end`, as far as they exist.
fn characters(text: &str, start: i64, end: i64) -> &str {
    let bytes = |text: &str, count: i64| {
        let next = usize::try_from(count.max(0)).ok().and_then(|n| text.char_indices().nth(n));
        next.map_or(text.len(), |(at, _)| at)
    };
    let start = start.max(1);
    let rest = &text[bytes(text, start - 1)..];
    &rest[..bytes(rest, end.saturating_sub(start))]
}

#[inline]
pub fn substring_from<S, K: TextArgument<S>, N: Nullness, A, KA: WholeNumber<A>, NA: Nullness>(
    text: Val<S, K, N>,
    start: Val<A, KA, NA>,
) -> Val<K::Part, Text, Or<N, NA>> {
    let both = text.0.zip(start.0.map(KA::saturated));
    Val::new(both.map(|(text, start)| K::part(text, |text| characters(text, start, i64::MAX))))
}

/// Text that is null if any of three arguments is.
type TextOfThree<S, A, B, C> = Val<S, Text, Or<Or<A, B>, C>>;

#[inline]
pub fn substring<S, K, N: Nullness, A, KA, NA: Nullness, B, KB, NB: Nullness>(
    text: Val<S, K, N>,
    start: Val<A, KA, NA>,
    count: Val<B, KB, NB>,
    call: &'static str,
) -> Outcome<TextOfThree<K::Part, N, NA, NB>>
where
    K: TextArgument<S>,
    KA: WholeNumber<A>,
    KB: WholeNumber<B>,
{
    match (text.0, start.0.map(KA::saturated), count.0.map(KB::saturated)) {
        (Some(_), Some(_), Some(..0)) => Err(Halt::Failed(Failure::OutOfDomain, call)),
        (Some(text), Some(start), Some(count)) => {
            let end = start.saturating_add(count);
            Ok(Val::new(Some(K::part(text, |text| characters(text, start, end)))))
        }
        _ => Ok(Val::new(None)),
    }
}

/// Padding to this length or more fails, so that a wild value cannot take all memory.
pub const TOO_LONG: i64 = 1 << 28;

fn padded(text: &str, length: i64, fill: &str, leading: bool) -> String {
    let text = characters(text, 1, length.saturating_add(1));
    let missing = usize::try_from(length).unwrap_or(0) - text.chars().count();
    let padding = String::from_iter(fill.chars().cycle().take(missing));
    if leading { padding + text } else { text.to_owned() + &padding }
}

#[inline]
pub fn pad<S, K, N: Nullness, A, KA, NA: Nullness, B, KB, NB: Nullness>(
    text: Val<S, K, N>,
    length: Val<A, KA, NA>,
    fill: Val<B, KB, NB>,
    leading: bool,
    call: &'static str,
) -> Outcome<TextOfThree<String, N, NA, NB>>
where
    K: TextArgument<S>,
    KA: WholeNumber<A>,
    KB: TextArgument<B>,
{
    match (read(&text), length.0.map(KA::saturated), read(&fill)) {
        (Some(_), Some(TOO_LONG..), Some(_)) => Err(Halt::Failed(Failure::OutOfDomain, call)),
        (Some(text), Some(length), Some(fill)) => {
            Ok(Val::new(Some(padded(text, length, fill, leading))))
        }
        _ => Ok(Val::new(None)),
    }
}

/// The text before and after the boundary that lies `count` characters from its start or its end.
fn split(text: &str, count: i64, from_end: bool) -> (&str, &str) {
    let count = usize::try_from(count.unsigned_abs()).unwrap_or(usize::MAX);
    let mut boundaries = text.char_indices().map(|(at, _)| at).chain([text.len()]);
    text.split_at(match from_end {
        true => boundaries.nth_back(count).unwrap_or(0),
        false => boundaries.nth(count).unwrap_or(text.len()),
    })
}

#[inline]
pub fn left_characters<S, K: TextArgument<S>, N: Nullness, A, KA: WholeNumber<A>, NA: Nullness>(
    text: Val<S, K, N>,
    count: Val<A, KA, NA>,
) -> Val<K::Part, Text, Or<N, NA>> {
    let both = text.0.zip(count.0.map(KA::saturated));
    Val::new(both.map(|(text, count)| K::part(text, |text| split(text, count, count < 0).0)))
}

#[inline]
pub fn right_characters<S, K: TextArgument<S>, N: Nullness, A, KA: WholeNumber<A>, NA: Nullness>(
    text: Val<S, K, N>,
    count: Val<A, KA, NA>,
) -> Val<K::Part, Text, Or<N, NA>> {
    let both = text.0.zip(count.0.map(KA::saturated));
    Val::new(both.map(|(text, count)| K::part(text, |text| split(text, count, count >= 0).1)))
}

/// Parts are found from the start, also when a negative `number` counts them from the end.
fn nth_part<'t>(text: &'t str, delimiter: &str, number: i64) -> &'t str {
    if delimiter.is_empty() {
        return if number.unsigned_abs() == 1 { text } else { "" };
    }
    let mut parts = text.split(delimiter);
    let at = if number > 0 { number - 1 } else { parts.clone().count() as i64 + number };
    usize::try_from(at).ok().and_then(|at| parts.nth(at)).unwrap_or_default()
}

#[inline]
pub fn split_part<S, K, N: Nullness, A, KA, NA: Nullness, B, KB, NB: Nullness>(
    text: Val<S, K, N>,
    delimiter: Val<A, KA, NA>,
    number: Val<B, KB, NB>,
    call: &'static str,
) -> Outcome<TextOfThree<K::Part, N, NA, NB>>
where
    K: TextArgument<S>,
    KA: TextArgument<A>,
    KB: WholeNumber<B>,
{
    match (text.0, read(&delimiter), number.0.map(KB::saturated)) {
        (Some(_), Some(_), Some(0)) => Err(Halt::Failed(Failure::OutOfDomain, call)),
        (Some(text), Some(delimiter), Some(number)) => {
            Ok(Val::new(Some(K::part(text, |text| nth_part(text, delimiter, number)))))
        }
        _ => Ok(Val::new(None)),
    }
}

fn replaced(text: Option<&str>, from: Option<&str>, to: Option<&str>) -> Option<String> {
    let (text, from, to) = (text?, from?, to?);
    Some(if from.is_empty() { text.to_owned() } else { text.replace(from, to) })
}

#[inline]
pub fn replace<S, K, N: Nullness, A, KA, NA: Nullness, B, KB, NB: Nullness>(
    text: Val<S, K, N>,
    from: Val<A, KA, NA>,
    to: Val<B, KB, NB>,
) -> TextOfThree<String, N, NA, NB>
where
    K: TextArgument<S>,
    KA: TextArgument<A>,
    KB: TextArgument<B>,
{
    Val::new(replaced(read(&text), read(&from), read(&to)))
}

fn first_position((part, text): (&str, &str)) -> usize {
    text.find(part).map_or(0, |at| text[..at].chars().count() + 1)
}

#[inline]
pub fn position<A, KA: TextArgument<A>, NA: Nullness, S, K: TextArgument<S>, N: Nullness>(
    part: Val<A, KA, NA>,
    text: Val<S, K, N>,
) -> Val<usize, usize, Or<NA, N>> {
    Val::new(read(&part).zip(read(&text)).map(first_position))
}

pub(super) fn write(text: &mut String, value: &dyn Display) {
    write!(text, "{value}").expect("writing to a `String` does not fail");
}

/// An argument of [`concat`].
#[inline]
pub fn piece<S: Display, K, N>(value: &Val<S, K, N>) -> Option<&dyn Display> {
    value.0.as_ref().map(|value| value as _)
}

/// `CONCAT`, which leaves out nulls.
pub fn concat(pieces: &[Option<&dyn Display>]) -> Val<String, Text, NotNull> {
    let mut text = String::new();
    pieces.iter().flatten().for_each(|piece| write(&mut text, piece));
    Val::new(Some(text))
}

/// `text || value`.
#[inline]
pub fn append<N: Nullness, S: Display, K, M: Nullness>(
    text: Val<String, Text, N>,
    value: Val<S, K, M>,
) -> Val<String, Text, Or<N, M>> {
    Val::new(text.0.zip(value.0).map(|(mut text, value)| {
        write(&mut text, &value);
        text
    }))
}
