//! Saves a spec.

use serde::{Serialize, Serializer};

use super::UNKNOWN;
use crate::runtime::spec::Spec;
use crate::runtime::syntax::{LogicTree, Question, ScopedFilter, Term, group_word};

#[derive(Serialize)]
struct Saved<'s> {
    version: u64,
    filter: Vec<SavedCondition<'s>>,
    order: Vec<SavedTerm<'s>>,
    limit: Option<usize>,
    offset: usize,
}

#[derive(Default, Serialize)]
struct SavedCondition<'s> {
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<&'s str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    not: bool,
    op: &'s str,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<&'s str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<&'s [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conditions: Option<Vec<SavedCondition<'s>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    embedded: Option<&'s str>,
}

#[derive(Serialize)]
struct SavedTerm<'s> {
    field: &'s str,
    descending: bool,
    nulls_first: bool,
}

/// The lowest version that holds these filters.
pub fn version(filters: &[ScopedFilter]) -> u64 {
    let mut added = false;
    for ScopedFilter { embedding, tree } in filters {
        added |= !embedding.is_empty();
        tree.each_test(&mut |_, question| added |= *question == Question::Unknown);
    }
    if added { 2 } else { 1 }
}

fn filter(ScopedFilter { embedding, tree }: &ScopedFilter) -> SavedCondition<'_> {
    SavedCondition { embedded: embedding.strip_suffix('.'), ..condition(tree) }
}

fn condition(tree: &LogicTree) -> SavedCondition<'_> {
    match tree {
        LogicTree::Group { any, not, parts } => SavedCondition {
            not: *not,
            op: group_word(*any),
            conditions: Some(parts.iter().map(condition).collect()),
            ..SavedCondition::default()
        },
        LogicTree::Test { field, not, question } => {
            let (field, op) = (Some(field.as_str()), question.operator());
            let test = SavedCondition { field, not: *not, op, ..SavedCondition::default() };
            match question {
                Question::Value(_, value) => SavedCondition { value: Some(value), ..test },
                Question::Is(state) => SavedCondition { value: Some(state.word()), ..test },
                Question::In(values) => SavedCondition { values: Some(values), ..test },
                Question::Unknown => SavedCondition { op: UNKNOWN, ..test },
            }
        }
    }
}

fn term(term: &Term) -> SavedTerm<'_> {
    SavedTerm { field: &term.field, descending: term.descending, nulls_first: term.nulls_first }
}

impl<T> Serialize for Spec<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let request = &self.request;
        let saved = Saved {
            version: version(&request.filters),
            filter: request.filters.iter().map(filter).collect(),
            order: request.order.iter().map(term).collect(),
            limit: request.limit,
            offset: request.offset,
        };
        saved.serialize(serializer)
    }
}
