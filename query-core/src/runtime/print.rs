//! Writes a request as a query string.

use std::fmt;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::syntax::{LogicTree, Question, Request, ScopedFilter, Term, group_word, is_reserved};

/// All but the grammar's punctuation, which a URL may hold as it is.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b',')
    .remove(b'(')
    .remove(b')')
    .remove(b'*')
    .remove(b':');

impl Request {
    /// The parameters, not yet percent-encoded.
    pub fn pairs(&self) -> Vec<(String, String)> {
        let filters = self.filters.iter().zip(self.interchangeable());
        let mut pairs: Vec<_> = filters.map(|(filter, dots)| parameter(filter, dots)).collect();
        if !self.order.is_empty() {
            pairs.push(("order".into(), joined(&self.order, term)));
        }
        pairs.extend(self.limit.map(|rows| ("limit".into(), rows.to_string())));
        if self.offset > 0 {
            pairs.push(("offset".into(), self.offset.to_string()));
        }
        pairs
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let encode = |text: &str| utf8_percent_encode(text, ENCODED).to_string();
        let pair = |(name, value): &(String, String)| encode(name) + "=" + &encode(value);
        f.pad(&self.pairs().iter().map(pair).collect::<Vec<_>>().join("&"))
    }
}

/// What a decoded parameter counts towards the limit on length, with its `=` and its `&`.
///
/// An arrow counts as the dot that a saved spec has for it, and the quotes that keep the space at
/// the start of a list are free, so that how a saved spec prints never puts it over the limit.
pub fn length(name: &str, value: &str) -> usize {
    let free = name.matches("->").count()
        + 2 * value.matches("in.(\" ").count()
        + 2 * value.matches("in.(\"\t").count();
    name.len() + value.len() + 2 - free
}

/// In a parameter's name a dot embeds, so a path has arrows unless `dots` mean the same.
fn parameter(ScopedFilter { embedding, tree }: &ScopedFilter, dots: bool) -> (String, String) {
    let (subject, value) = halves(tree, if dots { "." } else { "->" }, str::to_owned);
    (name(embedding, ".") + &subject, value)
}

fn joined<T>(items: &[T], print: impl Fn(&T) -> String) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(",")
}

/// A condition as a parameter's name and value. `single` writes an operator's one value.
fn halves(condition: &LogicTree, separator: &str, single: fn(&str) -> String) -> (String, String) {
    let negation = |not: &bool| if *not { "not." } else { "" };
    match condition {
        LogicTree::Group { any, not, parts } => {
            (format!("{}{}", negation(not), group_word(*any)), format!("({})", joined(parts, part)))
        }
        LogicTree::Test { field, not, question } => {
            let value = match question {
                Question::Value(_, value) => single(value),
                Question::In(values) => list(values),
                Question::Is(state) => state.word().to_owned(),
                Question::Unknown => "{NULL}".to_owned(),
            };
            (name(field, separator), format!("{}{}.{value}", negation(not), question.operator()))
        }
    }
}

/// A condition within a group.
fn part(condition: &LogicTree) -> String {
    let (name, value) = halves(condition, ".", item);
    let dot = if matches!(condition, LogicTree::Test { .. }) { "." } else { "" };
    name + dot + &value
}

fn term(Term { field, descending, nulls_first }: &Term) -> String {
    let direction = if *descending { ".desc" } else { "" };
    name(field, ".") + direction + if *nulls_first { ".nullsfirst" } else { "" }
}

fn name(field: &str, separator: &str) -> String {
    let step = |name: &str| if is_reserved(name) { quoted(name) } else { name.to_owned() };
    field.split('.').map(step).collect::<Vec<_>>().join(separator)
}

fn list(values: &[String]) -> String {
    let listed = |(at, value): (usize, &String)| {
        if at == 0 && value.starts_with([' ', '\t']) { quoted(value) } else { item(value) }
    };
    format!("({})", values.iter().enumerate().map(listed).collect::<Vec<_>>().join(","))
}

/// A value within a list or a group.
fn item(value: &str) -> String {
    let bare = !value.trim().is_empty() && !value.contains([',', '(', ')', '"', '{']);
    if bare { value.to_owned() } else { quoted(value) }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
