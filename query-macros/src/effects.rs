//! What evaluating an expression can do besides giving a value. That decides where it may move.

use proc_macro2::Literal;

use crate::ast::{Expr, Kind};

/// The value of arithmetic on literals.
#[derive(Clone, Copy)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

impl Number {
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Integer(number) => number as f64,
            Self::Float(number) => number,
        }
    }
}

impl Expr {
    /// Its value, if it only adds, subtracts and multiplies decimal literals, without overflow.
    pub fn folded(&self) -> Option<Number> {
        let digits = |literal: &Literal| literal.to_string().replace('_', "");
        let number = match (&self.kind, &self.args[..]) {
            (Kind::Integer(literal), _) => Number::Integer(digits(literal).parse().ok()?),
            (Kind::Float(literal), _) => Number::Float(digits(literal).parse().ok()?),
            (Kind::Negate, [Self { kind: Kind::Integer(literal), .. }]) => {
                Number::Integer(format!("-{}", digits(literal)).parse().ok()?)
            }
            (Kind::Negate, [value]) => match value.folded()? {
                Number::Integer(number) => Number::Integer(number.checked_neg()?),
                Number::Float(number) => Number::Float(-number),
            },
            (Kind::Arithmetic(op), [left, right]) => match (op, left.folded()?, right.folded()?) {
                ('+', Number::Integer(a), Number::Integer(b)) => Number::Integer(a.checked_add(b)?),
                ('-', Number::Integer(a), Number::Integer(b)) => Number::Integer(a.checked_sub(b)?),
                ('*', Number::Integer(a), Number::Integer(b)) => Number::Integer(a.checked_mul(b)?),
                ('+', a, b) => Number::Float(a.to_f64() + b.to_f64()),
                ('-', a, b) => Number::Float(a.to_f64() - b.to_f64()),
                ('*', a, b) => Number::Float(a.to_f64() * b.to_f64()),
                _ => return None,
            },
            _ => return None,
        };
        number.to_f64().is_finite().then_some(number)
    }

    fn any(&self, test: impl Fn(&Self) -> bool) -> bool {
        self.find(&test).is_some()
    }

    pub fn is_literal(&self) -> bool {
        match self.kind {
            Kind::Null | Kind::Integer(_) | Kind::Float(_) | Kind::Text(_) | Kind::Plain(_) => true,
            Kind::Time(_) | Kind::Interval(_) => true,
            _ => self.folded().is_some(),
        }
    }

    /// Whether this node, apart from its arguments, runs Rust. A subquery is taken to.
    fn is_call(&self) -> bool {
        match &self.kind {
            Kind::Rust(rust) => !rust.is_name(),
            kind => matches!(kind, Kind::Method(_) | Kind::Subquery { .. }),
        }
    }

    /// Whether it runs a user's Rust, which can panic.
    pub fn calls_rust(&self) -> bool {
        self.any(Self::is_call)
    }

    /// Whether it runs a user's Rust for each row, rather than once.
    pub fn calls_rust_on_rows(&self) -> bool {
        self.any(|part| part.is_call() && !part.is_constant())
    }

    /// Whether it can overflow, divide by zero, refuse an argument, or meet a subquery that fails.
    pub fn can_fail(&self) -> bool {
        use Kind::{Abs, Arithmetic, Case, Coalesce, Negate, Subquery};
        self.any(|part| match &part.kind {
            Arithmetic(_) | Negate | Abs | Case | Coalesce | Subquery { .. } => !part.is_literal(),
            Kind::Function(function) => function.can_fail(part.args.len()),
            _ => false,
        })
    }

    /// Whether it matters for which rows it is evaluated.
    pub fn has_effects(&self) -> bool {
        self.calls_rust() || self.can_fail()
    }

    pub fn has_correlated_subquery(&self) -> bool {
        self.any(|part| matches!(&part.kind, Kind::Subquery { outer, .. } if !outer.is_empty()))
    }

    /// Whether `earlier`, written to its left, has to be tested before it.
    pub fn is_guarded_by(&self, earlier: &Self) -> bool {
        self.can_fail() || (self.calls_rust() && earlier.tables().is_subset(&self.tables()))
    }
}
