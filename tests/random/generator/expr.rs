//! Typed expressions, and the scopes that they are made from.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Small enough for arithmetic.
    Integer,
    /// An integer of up to 64 bits, which is only compared.
    Wide,
    /// A multiple of a quarter, so that sums are exact in any order.
    Float,
    /// A rounded float, which is only compared.
    Mean,
    Text,
    Bool,
}

impl Kind {
    pub fn is_summable(self) -> bool {
        matches!(self, Self::Integer | Self::Float)
    }

    pub fn is_number(self) -> bool {
        !matches!(self, Self::Text | Self::Bool)
    }
}

#[derive(Clone)]
pub struct Expr {
    /// It can be an operand without further parentheses.
    pub sql: String,
    pub kind: Kind,
    /// The Rust type of an integer, where the generator knows it.
    pub integer: Option<&'static str>,
    /// It takes many values, so a join on it has few matches for each row.
    pub selective: bool,
    /// A guard has been written that rules out zero.
    pub nonzero: bool,
    /// It is `alias.field`, so a subquery may read it.
    pub is_column: bool,
}

impl Expr {
    pub fn new(kind: Kind, sql: String) -> Self {
        Self { sql, kind, integer: None, selective: false, nonzero: false, is_column: false }
    }

    /// An expression that takes some of this one's values, or null.
    pub fn picked_by(&self, sql: String) -> Self {
        Self { sql, is_column: false, ..self.clone() }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.sql)
    }
}

pub fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
}

/// What an expression may read.
#[derive(Clone, Default)]
pub struct Scope {
    /// The columns of this query's sources, or after grouping its keys and aggregates.
    pub own: Vec<Expr>,
    /// The columns of the queries around it.
    pub outer: Vec<Expr>,
    /// Rows that agree on these agree on everything.
    pub identity: Vec<Expr>,
    pub bars_subqueries: bool,
}

impl Scope {
    /// For keys and for the arguments of aggregates, where SQL gives outer columns another meaning.
    pub fn without_outer(&self) -> Self {
        Self { outer: Vec::new(), ..self.clone() }
    }

    /// What a subquery in this scope has as its outer columns.
    pub fn seen_by_subquery(&self) -> Vec<Expr> {
        self.own.iter().filter(|own| own.is_column).chain(&self.outer).cloned().collect()
    }

    pub fn mark_nonzero(&mut self, guarded: &Expr) {
        self.own.iter_mut().filter(|own| own.sql == guarded.sql).for_each(|own| own.nonzero = true);
    }
}
