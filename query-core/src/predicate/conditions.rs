//! The methods that turn a path into a condition.

use super::comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use super::{
    Between, Compare, Contains, EndsWith, IsIn, IsNull, IsText, Like, Predicate, Quantified,
    Satisfies, StartsWith, Test,
};
use crate::path::{BaseOf, Path, Typed};
use crate::value::{IsOperand, Operand, ValueList};

macro_rules! comparisons {
    ($($(#[$doc:meta])* $method:ident $op:ident $bound:ident;)*) => {$(
        $(#[$doc])*
        fn $method<V>(self, value: impl IsOperand<BaseOf<Self>, V>) -> Test<Self, Compare<$op, V>>
        where
            Self: Typed,
            V: Operand<BaseOf<Self>>,
            BaseOf<Self>: $bound,
        {
            Test::new(self, Compare($op, value.same()))
        }
    )*};
}

/// Turns a path into a condition for `filter`.
///
/// A column is compared with any [`Operand`] of its type. A comparison with a null, on either
/// side, is unknown. NaN compares as it does in Rust.
///
/// ```
/// use keyquery::prelude::*;
///
/// #[derive(Keypath)]
/// struct Film { title: String, rating: Option<f32>, tags: Vec<String> }
///
/// let films = [
///     Film { title: "Heat".into(), rating: Some(4.5), tags: vec!["crime".into()] },
///     Film { title: "Hair".into(), rating: None, tags: vec![] },
/// ];
/// assert_eq!(films.query().filter(Film::title().like("H%")).count(), 2);
/// assert_eq!(films.query().filter(Film::tags().each().eq("crime")).count(), 1);
/// // The unrated film is neither below 4 nor not below 4.
/// assert_eq!(films.query().filter(Film::rating().lt(4.0).not()).count(), 1);
/// ```
// `is_null` and its kin consume the path, as every method here does.
#[allow(clippy::wrong_self_convention)]
pub trait Conditions: Path {
    comparisons! {
        /// `path == value`
        eq Equal PartialEq;
        /// `path != value`
        ne NotEqual PartialEq;
        /// `path < value`
        lt Less PartialOrd;
        /// `path <= value`
        le AtMost PartialOrd;
        /// `path > value`
        gt Greater PartialOrd;
        /// `path >= value`
        ge AtLeast PartialOrd;
    }

    /// `low <= path && path <= high`
    fn between<L, H>(
        self,
        low: impl IsOperand<BaseOf<Self>, L>,
        high: impl IsOperand<BaseOf<Self>, H>,
    ) -> Test<Self, Between<L, H>>
    where
        Self: Typed,
        L: Operand<BaseOf<Self>>,
        H: Operand<BaseOf<Self>>,
        BaseOf<Self>: PartialOrd,
    {
        Test::new(self, Between(low.same(), high.same()))
    }

    /// Equal to one of `values`. If one of them is null and none matches, the result is unknown.
    ///
    /// A long list is hashed if it holds numbers or a type with `Hash` and `Eq`. Other types, and
    /// any inside [`Plain`](crate::Plain), are compared one by one.
    fn is_in<I, V>(self, values: I) -> Test<Self, IsIn<Self, V, Self::Kind>>
    where
        Self: Typed,
        I: IntoIterator<Item: IsOperand<BaseOf<Self>, V>>,
        V: Operand<BaseOf<Self>>,
        BaseOf<Self>: PartialEq,
    {
        Test::new(self, IsIn::new(ValueList::new(values.into_iter().map(IsOperand::same))))
    }

    /// The value is `None`, or the way to it is missing. Never unknown.
    fn is_null(self) -> Test<Self, IsNull<true>>
    where
        Self: Typed,
    {
        Test::new(self, IsNull)
    }

    /// The opposite of [`is_null`](Self::is_null).
    fn is_not_null(self) -> Test<Self, IsNull<false>>
    where
        Self: Typed,
    {
        Test::new(self, IsNull)
    }

    /// Matches a SQL pattern, in which `%` is any text and `_` any one character. At worst it
    /// takes the text's length times the pattern's. See also [`Test::escape`].
    fn like(self, pattern: impl AsRef<str>) -> Test<Self, Like>
    where
        Self: Typed<Kind: IsText>,
    {
        Test::new(self, Like::new(pattern.as_ref(), false))
    }

    /// [`like`](Self::like), ignoring letter case in any script.
    fn ilike(self, pattern: impl AsRef<str>) -> Test<Self, Like>
    where
        Self: Typed<Kind: IsText>,
    {
        Test::new(self, Like::new(pattern.as_ref(), true))
    }

    /// The text starts with `text`.
    fn starts_with<V: AsRef<str>>(self, text: V) -> Test<Self, StartsWith<V>>
    where
        Self: Typed<Kind: IsText>,
    {
        Test::new(self, StartsWith(text))
    }

    /// The text ends with `text`.
    fn ends_with<V: AsRef<str>>(self, text: V) -> Test<Self, EndsWith<V>>
    where
        Self: Typed<Kind: IsText>,
    {
        Test::new(self, EndsWith(text))
    }

    /// The text contains `text`.
    fn contains<V: AsRef<str>>(self, text: V) -> Test<Self, Contains<V>>
    where
        Self: Typed<Kind: IsText>,
    {
        Test::new(self, Contains(text))
    }

    /// `test` returns true for the value as declared. Unknown if the way to it is missing.
    fn satisfies<F: Fn(&Self::Value) -> bool>(self, test: F) -> Satisfies<Self, F> {
        Satisfies(self, test)
    }

    /// `condition` is true of some element reached by `each()`.
    fn any<Q: Predicate<Self::Value>>(self, condition: Q) -> Quantified<Self, Q, false> {
        Quantified(self, condition)
    }

    /// `condition` is true of every element reached by `each()`, or there are none.
    fn all<Q: Predicate<Self::Value>>(self, condition: Q) -> Quantified<Self, Q, true> {
        Quantified(self, condition)
    }
}

impl<P: Path> Conditions for P {}
