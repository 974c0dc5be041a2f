//! Paths and tuples of paths as the keys of ordered indexes.

use std::any::Any;

use super::Column;
use super::datum::FromDatum;
use crate::path::{GO, PathFrom, STOP, Typed};
use crate::value::{Datum, Direction, Foreign, Rank, Sort, Text, for_tuples};

/// One column of an entry, or of a bound between entries.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cell<V> {
    Lowest,
    Value(V),
    Null,
    Highest,
}

/// A kind whose values an ordered index can hold.
pub trait Sortable: Sort + FromDatum {
    /// An owned value whose `Ord` is the kind's order.
    type Held: Ord + Clone + Send + Sync + 'static;
    fn hold(value: &Self::Base) -> Self::Held;
}

/// A number's rank. It is packed so that an entry takes 16 bytes, not 24.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed(4))]
pub struct Word(u64);

#[inline]
fn word<K: Sort>(value: &K::Base) -> Word {
    let mut rank = Rank::default();
    K::rank(value, &mut rank, Direction::default());
    Word(rank.finish())
}

macro_rules! sortable {
    ($held:ty, $hold:expr => $($kind:ty),*) => {$(
        impl Sortable for $kind {
            type Held = $held;
            #[inline]
            fn hold(value: &Self::Base) -> $held {
                $hold(value)
            }
        }
    )*};
}
sortable!(Word, word::<Self> => u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
sortable!(Word, word::<Self> => f32, f64, bool, char);
sortable!(Self, Self::clone => u128, i128);
sortable!(Box<str>, Box::from => Text);

impl<T: Ord + Clone + Send + Sync + Any> Sortable for Foreign<T> {
    type Held = T;
    #[inline]
    fn hold(value: &T) -> T {
        value.clone()
    }
}

/// A path or a tuple of paths that a [`Table`](crate::table::Table) of `T` can keep an ordered
/// index on.
#[diagnostic::on_unimplemented(
    message = "cannot keep a table of `{T}` ordered by this",
    label = "expected a path of `{T}` or a tuple of them",
    note = "the values must be numbers, text, or `Ord + Clone + Send + Sync`",
    note = "an ordered index serves both directions, so leave out `desc()`"
)]
pub trait OrderedKey<T> {
    #[doc(hidden)]
    type Entry: Ord + Clone + Send + Sync + 'static;
    /// The number of columns.
    #[doc(hidden)]
    const WIDTH: usize;

    #[doc(hidden)]
    fn columns(&self) -> Vec<Column>;

    /// Gives `found` each of the row's keys.
    #[doc(hidden)]
    fn entries(&self, row: &T, found: &mut impl FnMut(Self::Entry));

    /// Whether two rows are known to have the same keys.
    #[doc(hidden)]
    fn unchanged(&self, old: &T, new: &T) -> bool;

    /// Builds a key from a cell for each column in turn.
    #[doc(hidden)]
    fn entry<'p>(next: &mut impl FnMut() -> Cell<Datum<'p>>) -> Self::Entry;

    /// The number of leading columns in which two keys are equal.
    #[doc(hidden)]
    fn shared(a: &Self::Entry, b: &Self::Entry) -> usize;
}

#[diagnostic::do_not_recommend]
impl<T, P: PathFrom<T> + Typed<Kind: Sortable>> OrderedKey<T> for P {
    type Entry = Cell<<P::Kind as Sortable>::Held>;
    const WIDTH: usize = 1;

    fn columns(&self) -> Vec<Column> {
        vec![Column::of(self)]
    }

    #[inline]
    fn entries(&self, row: &T, found: &mut impl FnMut(Self::Entry)) {
        let _ = self.visit(row, &mut |value| {
            found(P::base(value).map(<P::Kind>::hold).map_or(Cell::Null, Cell::Value));
            GO
        });
    }

    #[inline]
    fn unchanged(&self, old: &T, new: &T) -> bool {
        let mut differs = |a: Option<&P::Value>| {
            self.visit(new, &mut |b| {
                let order = Direction::default().compare::<P::Kind>(P::base(a), P::base(b));
                if order.is_eq() { GO } else { STOP }
            })
        };
        !P::MANY && self.visit(old, &mut differs) == GO
    }

    fn entry<'p>(next: &mut impl FnMut() -> Cell<Datum<'p>>) -> Self::Entry {
        match next() {
            Cell::Value(datum) => Cell::Value(
                <P::Kind>::with_datum(datum, <P::Kind>::hold)
                    .expect("the column accepts the value"),
            ),
            Cell::Lowest => Cell::Lowest,
            Cell::Null => Cell::Null,
            Cell::Highest => Cell::Highest,
        }
    }

    #[inline]
    fn shared(a: &Self::Entry, b: &Self::Entry) -> usize {
        usize::from(a == b)
    }
}

/// Gives `found` every combination of the parts' entries.
macro_rules! combine {
    ($key:ident $row:ident $found:ident [$($seen:ident)*] $last:tt) => {
        $key.$last.entries($row, &mut |entry| $found(($($seen.clone(),)* entry,)))
    };
    ($key:ident $row:ident $found:ident [$($seen:ident)*] $i:tt $($rest:tt)+) => {
        $key.$i.entries($row, &mut |entry| combine!($key $row $found [$($seen)* entry] $($rest)+))
    };
}

macro_rules! composite {
    ($($part:ident $_other:ident $i:tt),*) => {
        #[diagnostic::do_not_recommend]
        impl<T, $($part: OrderedKey<T>),*> OrderedKey<T> for ($($part,)*) {
            type Entry = ($($part::Entry,)*);
            const WIDTH: usize = 0 $(+ $part::WIDTH)*;

            fn columns(&self) -> Vec<Column> {
                [$(self.$i.columns()),*].into_iter().flatten().collect()
            }
            #[inline]
            fn entries(&self, row: &T, found: &mut impl FnMut(Self::Entry)) {
                combine!(self row found [] $($i)*)
            }
            #[inline]
            fn unchanged(&self, old: &T, new: &T) -> bool {
                $(self.$i.unchanged(old, new))&&*
            }
            fn entry<'p>(next: &mut impl FnMut() -> Cell<Datum<'p>>) -> Self::Entry {
                ($($part::entry(next),)*)
            }
            #[inline]
            fn shared(a: &Self::Entry, b: &Self::Entry) -> usize {
                let mut columns = 0;
                $(
                    let equal = $part::shared(&a.$i, &b.$i);
                    columns += equal;
                    if equal < $part::WIDTH {
                        return columns;
                    }
                )*
                columns
            }
        }
    };
}
for_tuples!(composite);
