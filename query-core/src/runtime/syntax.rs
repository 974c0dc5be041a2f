//! What a request asks for, with names and values still as text.

use std::collections::HashMap;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Request {
    /// All of these must hold.
    pub filters: Vec<ScopedFilter>,
    pub order: Vec<Term>,
    pub limit: Option<usize>,
    pub offset: usize,
}

impl Request {
    /// For each filter, whether it keeps the same rows as a path (`lines->qty=gt.2`) and as a
    /// filter on an embedded resource (`lines.qty=gt.2`). That is so for a test that no missing
    /// row passes, if no other filter concerns that resource.
    pub fn interchangeable(&self) -> Vec<bool> {
        let mut mentions = HashMap::<&str, usize>::new();
        let mut mention = |name| *mentions.entry(name).or_default() += 1;
        for filter in &self.filters {
            match filter.root() {
                Some(root) => mention(root),
                None => filter.tree.each_test(&mut |field, _| mention(field)),
            }
        }
        let interchangeable = |filter: &ScopedFilter| {
            matches!(&filter.tree, LogicTree::Test { not: false, question, .. }
                if question.asks_for_null() != Some(true))
                && filter.root().is_some_and(|root| mentions[root] == 1)
        };
        self.filters.iter().map(interchangeable).collect()
    }

    /// Makes a path of each filter that can be one, so that both spellings give one request.
    pub fn simplify(&mut self) {
        let interchangeable = self.interchangeable();
        for (filter, interchangeable) in self.filters.iter_mut().zip(interchangeable) {
            if let (LogicTree::Test { field, .. }, true) = (&mut filter.tree, interchangeable) {
                field.insert_str(0, &std::mem::take(&mut filter.embedding));
            }
        }
    }
}

/// One parameter's condition, and the rows that it is about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ScopedFilter {
    /// The embedded resource, with a dot after each name: `lines.part.`. Empty for the top level.
    pub embedding: String,
    pub tree: LogicTree,
}

impl ScopedFilter {
    /// The first step of the parameter's name, unless that is a group on the top level.
    fn root(&self) -> Option<&str> {
        match &self.tree {
            LogicTree::Test { field, .. } if self.embedding.is_empty() => field.split('.').next(),
            _ => self.embedding.split_once('.').map(|(root, _)| root),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LogicTree {
    /// `field` is a path, with dots between its steps. It is null past a missing row, and through
    /// a collection the test holds if it does for any element.
    Test {
        field: String,
        not: bool,
        question: Question,
    },
    Group {
        any: bool,
        not: bool,
        parts: Vec<LogicTree>,
    },
}

impl LogicTree {
    pub fn test(field: &str, not: bool, question: Question) -> Self {
        Self::Test { field: field.to_owned(), not, question }
    }

    pub fn each_test<'t>(&'t self, visit: &mut impl FnMut(&'t str, &'t Question)) {
        match self {
            Self::Test { field, question, .. } => visit(field, question),
            Self::Group { parts, .. } => parts.iter().for_each(|part| part.each_test(visit)),
        }
    }
}

/// What is asked of one field.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    Value(Operator, String),
    In(Vec<String>),
    Is(State),
    /// A comparison with an array's `NULL`, which is neither true nor false.
    Unknown,
}

impl Question {
    pub fn operator(&self) -> &'static str {
        match self {
            Self::Value(operator, _) => operator.word(),
            Self::In(_) => "in",
            Self::Is(_) => "is",
            Self::Unknown => "eq(any)",
        }
    }

    pub fn values_mut(&mut self) -> &mut [String] {
        match self {
            Self::Value(_, value) => std::slice::from_mut(value),
            Self::In(values) => values,
            Self::Is(_) | Self::Unknown => &mut [],
        }
    }

    /// True for `is.null`, false for `is.not_null`, and `None` for any other question.
    pub fn asks_for_null(&self) -> Option<bool> {
        match self {
            Self::Is(state @ (State::Null | State::NotNull)) => Some(*state == State::Null),
            _ => None,
        }
    }
}

/// One part of an order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Term {
    pub field: String,
    pub descending: bool,
    pub nulls_first: bool,
}

macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $word:literal),* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant),* }

        impl $name {
            pub fn word(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }

            /// The inverse of `word`, in any letter case.
            pub fn named(word: &str) -> Option<Self> {
                [$(Self::$variant),*].into_iter().find(|it| it.word().eq_ignore_ascii_case(word))
            }
        }
    };
}

words! {
    /// An operator that takes one value.
    Operator {
        Eq "eq", Neq "neq", Gt "gt", Gte "gte", Lt "lt", Lte "lte", Like "like", Ilike "ilike"
    }
}

words! {
    /// What can follow `is`.
    State { Null "null", NotNull "not_null", True "true", False "false" }
}

/// The name of a group of conditions.
pub fn group_word(any: bool) -> &'static str {
    if any { "or" } else { "and" }
}

/// Whether `word` is one of `words`, in any letter case.
pub fn among(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Whether `word` ends a field's name within a group.
pub fn starts_question(word: &str) -> bool {
    Operator::named(word).is_some() || among(word, &["not", "in", "is", "isdistinct"])
}

/// Whether `word` ends a field's name within an order.
pub fn is_direction(word: &str) -> bool {
    among(word, &["asc", "desc", "nullsfirst", "nullslast"])
}

/// Whether a field of this name has to be quoted.
pub fn is_reserved(word: &str) -> bool {
    starts_question(word)
        || is_direction(word)
        || among(word, &["and", "or", "order", "limit", "offset", "select"])
}
