//! The tests that can be made of one value.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Bound::{Excluded, Included, Unbounded};

use super::{Constraint, Listed};
use crate::path::{BaseOf, Typed};
use crate::value::{Datum, Kind, Operand, Pattern, Text, ValueList};

/// A three-valued test of a value of the path `P`.
pub trait Check<P: Typed> {
    const CHEAP: bool = false;
    fn check(&self, value: Option<&BaseOf<P>>) -> Option<bool>;
    #[inline(always)]
    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        P: 'p,
    {
        None
    }
}

#[inline]
fn datum<'p, P: Typed<Kind: 'p>>(operand: &'p impl Operand<BaseOf<P>>) -> Datum<'p> {
    match operand.operand() {
        Some(value) => P::datum(value),
        None => Datum::Null,
    }
}

/// The six comparison operators, as types.
pub mod comparison {
    use super::{Constraint, Datum, Excluded, Included, Unbounded};

    /// An operator, apart from the type that it compares.
    pub trait Operator {
        /// What `column <operator> value` demands of the column.
        fn constraint(value: Datum<'_>) -> Option<Constraint<'_>>;
    }

    /// An operator on values of `T`.
    pub trait Comparison<T: ?Sized>: Operator {
        fn apply(a: &T, b: &T) -> bool;
    }

    macro_rules! comparisons {
        ($($name:ident: $bound:ident $op:tt, |$value:pat_param| $constraint:expr;)*) => {$(
            #[derive(Clone, Copy, Debug)]
            #[doc = concat!("The operator `", stringify!($op), "`.")]
            pub struct $name;

            impl Operator for $name {
                #[inline(always)]
                fn constraint($value: Datum<'_>) -> Option<Constraint<'_>> {
                    $constraint
                }
            }

            impl<T: $bound + ?Sized> Comparison<T> for $name {
                #[inline(always)]
                fn apply(a: &T, b: &T) -> bool {
                    *a $op *b
                }
            }
        )*};
    }
    comparisons! {
        Equal: PartialEq ==, |value| Some(Constraint::Equals(value));
        NotEqual: PartialEq !=, |_| None;
        Less: PartialOrd <, |value| Some(Constraint::Range(Unbounded, Excluded(value)));
        AtMost: PartialOrd <=, |value| Some(Constraint::Range(Unbounded, Included(value)));
        Greater: PartialOrd >, |value| Some(Constraint::Range(Excluded(value), Unbounded));
        AtLeast: PartialOrd >=, |value| Some(Constraint::Range(Included(value), Unbounded));
    }
}

/// Compares with one value.
#[derive(Clone, Copy, Debug)]
pub struct Compare<Op, V>(pub(crate) Op, pub(crate) V);

impl<P: Typed, Op: comparison::Comparison<BaseOf<P>>, V: Operand<BaseOf<P>>> Check<P>
    for Compare<Op, V>
{
    const CHEAP: bool = <P::Kind>::BITS <= 64;

    #[inline(always)]
    fn check(&self, value: Option<&BaseOf<P>>) -> Option<bool> {
        match (value, self.1.operand()) {
            (Some(value), Some(operand)) => Some(Op::apply(value, operand)),
            _ => None,
        }
    }
    #[inline(always)]
    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        P: 'p,
    {
        Op::constraint(datum::<P>(&self.1))
    }
}

/// Compares with both ends of a closed range.
#[derive(Clone, Copy, Debug)]
pub struct Between<L, H>(pub(crate) L, pub(crate) H);

impl<P: Typed, L: Operand<BaseOf<P>>, H: Operand<BaseOf<P>>> Check<P> for Between<L, H>
where
    BaseOf<P>: PartialOrd,
{
    const CHEAP: bool = <P::Kind>::BITS <= 64;

    #[inline(always)]
    fn check(&self, value: Option<&BaseOf<P>>) -> Option<bool> {
        let value = value?;
        let above = self.0.operand().map(|low| value >= low);
        let below = self.1.operand().map(|high| value <= high);
        match (above, below) {
            (Some(above), Some(below)) => Some(above & below),
            _ => above.or(below).filter(|inside| !inside),
        }
    }
    #[inline]
    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        P: 'p,
    {
        let low = Included(datum::<P>(&self.0));
        Some(Constraint::Range(low, Included(datum::<P>(&self.1))))
    }
}

/// Looks the value up in a list.
pub struct IsIn<P, V, K>(pub(crate) ValueList<V, K>, PhantomData<fn() -> P>);

impl<P, V: Clone, K> Clone for IsIn<P, V, K> {
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl<P, V: fmt::Debug, K> fmt::Debug for IsIn<P, V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("IsIn").field(&self.0).finish()
    }
}

impl<P, V, K> IsIn<P, V, K> {
    pub(crate) fn new(list: ValueList<V, K>) -> Self {
        Self(list, PhantomData)
    }
}

impl<P: Typed<Kind = K>, V: Operand<K::Base>, K: Kind<Base: PartialEq>> Check<P> for IsIn<P, V, K> {
    #[inline(always)]
    fn check(&self, value: Option<&K::Base>) -> Option<bool> {
        self.0.test(value, P::fingerprint)
    }
    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        P: 'p,
    {
        Some(Constraint::OneOf(self))
    }
}

impl<P: Typed<Kind = K>, V: Operand<K::Base>, K: Kind<Base: PartialEq>> Listed for IsIn<P, V, K> {
    fn each<'p>(&'p self, value: &mut dyn FnMut(Datum<'p>)) {
        self.0.values().iter().for_each(|listed| value(datum::<P>(listed)));
    }
}

/// Asks whether the value is null, or whether it is not.
#[derive(Clone, Copy, Debug)]
pub struct IsNull<const NULL: bool>;

impl<P: Typed, const NULL: bool> Check<P> for IsNull<NULL> {
    const CHEAP: bool = true;

    #[inline(always)]
    fn check(&self, value: Option<&BaseOf<P>>) -> Option<bool> {
        Some(value.is_none() == NULL)
    }
}

/// Matches a `LIKE` pattern.
#[derive(Clone, Debug)]
pub struct Like {
    pub(crate) text: String,
    pub(crate) escape: Option<char>,
    pub(crate) ignore_case: bool,
    pattern: Pattern,
}

impl Like {
    pub(crate) fn new(text: &str, ignore_case: bool) -> Self {
        let pattern = Pattern::new(text, None, ignore_case);
        Self { text: text.to_owned(), escape: None, ignore_case, pattern }
    }

    pub(crate) fn set_escape(&mut self, escape: char) {
        self.escape = Some(escape);
        self.pattern = Pattern::new(&self.text, self.escape, self.ignore_case);
    }
}

impl<P: Typed<Kind: IsText>> Check<P> for Like {
    #[inline]
    fn check(&self, value: Option<&BaseOf<P>>) -> Option<bool> {
        Some(self.pattern.matches(<P::Kind>::text(value?)))
    }
}

macro_rules! text_checks {
    ($($name:ident $method:ident;)*) => {$(
        #[doc = concat!("Looks for literal text, as `str::", stringify!($method), "` does.")]
        #[derive(Clone, Copy, Debug)]
        pub struct $name<V>(pub(crate) V);

        impl<P: Typed<Kind: IsText>, V: AsRef<str>> Check<P> for $name<V> {
            #[inline]
            fn check(&self, value: Option<&BaseOf<P>>) -> Option<bool> {
                Some(<P::Kind>::text(value?).$method(self.0.as_ref()))
            }
        }
    )*};
}
text_checks! {
    StartsWith starts_with;
    EndsWith ends_with;
    Contains contains;
}

/// The kind of text columns.
#[diagnostic::on_unimplemented(
    message = "this test needs a column of text",
    label = "not text",
    note = "to search a collection, write `path.each().eq(value)`"
)]
pub trait IsText: Kind {
    fn text(value: &Self::Base) -> &str;
}

#[diagnostic::do_not_recommend]
impl IsText for Text {
    #[inline(always)]
    fn text(value: &str) -> &str {
        value
    }
}
