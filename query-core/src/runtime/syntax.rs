//! What a request asks for, with names and values still as text.

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Request {
    /// All of these must hold.
    pub filter: Vec<Condition>,
    pub order: Vec<Term>,
    pub limit: Option<usize>,
    pub offset: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// `field` has dots between the names of nested fields.
    Test {
        field: String,
        not: bool,
        question: Question,
    },
    Group {
        any: bool,
        not: bool,
        parts: Vec<Condition>,
    },
}

/// What is asked of one field.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    Value(Operator, String),
    In(Vec<String>),
    Is(State),
}

impl Question {
    pub fn operator(&self) -> &'static str {
        match self {
            Self::Value(operator, _) => operator.word(),
            Self::In(_) => "in",
            Self::Is(_) => "is",
        }
    }
}

/// One part of an order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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
