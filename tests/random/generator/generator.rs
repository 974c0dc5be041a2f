//! The state of one query's generation, and its random choices.

use fastrand::Rng;

use crate::expr::{Expr, Kind, Scope};
use crate::query::Query;

/// Syntax that is written only on request.
#[derive(Clone, Copy, Default)]
pub struct Syntax {
    /// Equalities between two number types, without a cast.
    pub mixed_keys: bool,
}

/// A weight, and a function that writes one kind of syntax, or declines if it does not fit.
pub type Rule<Input, Output> = (u32, fn(&mut Generator, &Input) -> Option<Output>);

/// How deep expressions nest within one `SELECT`.
const DEEPEST: u32 = 2;

pub struct Generator {
    pub random: Rng,
    pub syntax: Syntax,
    /// The queries that `WITH` has named.
    pub named: Vec<(String, Query)>,
    /// The definitions for the `WINDOW` clause that is being written.
    pub named_windows: Vec<String>,
    aliases: u32,
    /// Bounds the size of the query, and so its time to compile.
    subqueries_left: u32,
    depth: u32,
}

impl Generator {
    pub fn new(seed: u64, syntax: Syntax) -> Self {
        let mut random = Rng::with_seed(seed).fork();
        let subqueries_left = [0, 0, 1, 1, 1, 2, 2, 3][random.usize(..8)];
        Self {
            random,
            syntax,
            named: Vec::new(),
            named_windows: Vec::new(),
            aliases: 0,
            subqueries_left,
            depth: 0,
        }
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    pub fn pick(&mut self, among: &[Expr], fits: impl Fn(&Expr) -> bool) -> Option<Expr> {
        self.random.choice(Vec::from_iter(among.iter().filter(|expr| fits(expr)))).cloned()
    }

    pub fn column(&mut self, scope: &Scope, kind: Kind) -> Option<Expr> {
        self.pick(&scope.own, |column| column.kind == kind)
    }

    pub fn any_column(&mut self, scope: &Scope) -> Expr {
        self.pick(&scope.own, |_| true).expect("no scope is empty")
    }

    pub fn alias(&mut self) -> String {
        self.aliases += 1;
        format!("t{}", self.aliases)
    }

    /// Draws rules by their weights until one fits.
    pub fn apply<I, O>(&mut self, rules: &[Rule<I, O>], input: &I) -> Option<O> {
        let mut rules = rules.to_vec();
        while !rules.is_empty() {
            let drawn = self.random.u32(..rules.iter().map(|rule| rule.0).sum::<u32>());
            let mut total = 0;
            let at = rules.iter().position(|rule| {
                total += rule.0;
                drawn < total
            })?;
            if let Some(output) = rules.swap_remove(at).1(self, input) {
                return Some(output);
            }
        }
        None
    }

    /// Writes an expression that holds others, unless it would nest too deep.
    pub fn nested<T>(&mut self, write: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth == DEEPEST {
            return None;
        }
        self.depth += 1;
        let written = write(self);
        self.depth -= 1;
        written
    }

    /// Writes a subquery of `scope` from its outer columns, if the query has room for another.
    pub fn subquery<T>(
        &mut self,
        scope: &Scope,
        write: impl FnOnce(&mut Self, &[Expr]) -> Option<T>,
    ) -> Option<T> {
        if scope.bars_subqueries || self.subqueries_left == 0 {
            return None;
        }
        self.subqueries_left -= 1;
        let depth = std::mem::replace(&mut self.depth, DEEPEST - 1);
        let written = write(self, &scope.seen_by_subquery());
        self.depth = depth;
        self.subqueries_left += u32::from(written.is_none());
        written
    }
}
