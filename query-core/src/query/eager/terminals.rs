//! Questions to an eager query.

use super::Query;
use crate::aggregate::{Aggregate, Numeric, Summable};
use crate::path::{PathFrom, Project, Typed};
use crate::query::{NotExactlyOne, Page};
use crate::value::Sort;

/// Defines terminals that ask the lazy terminal of the same name.
macro_rules! terminals {
    ($($(#[$doc:meta])* $name:ident[$($generics:tt)*]($($argument:ident: $ty:ty),*)
       -> $output:ty;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name<$($generics)*>(&self, $($argument: $ty),*) -> $output {
            self.lazy_query().$name($($argument),*)
        }
    )*};
}

impl<'a, T> Query<'a, T> {
    /// The number of rows, in O(1).
    #[inline]
    pub fn count(&self) -> usize {
        self.len()
    }

    /// Whether there is any row.
    pub fn exists(&self) -> bool {
        !self.is_empty()
    }

    /// References to all the rows.
    pub fn all(&self) -> Vec<&'a T> {
        self.iter().collect()
    }

    /// [`all`](Self::all), as every kind of query has it.
    ///
    /// # Errors
    ///
    /// None: the steps of an eager query have run already.
    pub fn try_all(&self) -> Result<Vec<&'a T>, crate::QueryError> {
        Ok(self.all())
    }

    /// Clones of all the rows.
    pub fn cloned(&self) -> Vec<T>
    where
        T: Clone,
    {
        self.iter().cloned().collect()
    }

    /// The first row.
    pub fn first(&self) -> Option<&'a T> {
        self.nth(0)
    }

    /// The last row.
    pub fn last(&self) -> Option<&'a T> {
        self.iter().next_back()
    }

    /// The row at `index`, counted from zero, in constant time.
    pub fn nth(&self, index: usize) -> Option<&'a T> {
        self.iter().nth(index)
    }

    /// A clone of the value at a path, or at each of a tuple of paths, for each row.
    pub fn select<P: Project<T>>(&self, path: P) -> Vec<P::Output> {
        self.lazy_query().select(path).all()
    }

    /// `map(row)` for each row.
    pub fn map<U>(&self, map: impl Fn(&'a T) -> U) -> Vec<U> {
        self.lazy_query().map(map).all()
    }

    /// The items of `map(row)` for each row.
    pub fn flat_map<I: IntoIterator>(&self, map: impl Fn(&'a T) -> I) -> Vec<I::Item> {
        self.lazy_query().flat_map(map).all()
    }

    terminals! {
        /// The first row that `test` accepts.
        find[F: Fn(&T) -> bool](test: F) -> Option<&'a T>;
        /// Whether `test` accepts every row.
        all_match[F: Fn(&T) -> bool](test: F) -> bool;
        /// The only row.
        ///
        /// # Errors
        ///
        /// [`NotExactlyOne`] says whether there are none or several.
        exactly_one[]() -> Result<&'a T, NotExactlyOne>;
        /// Page number `index`, counted from zero, of pages of `size` rows, and the total.
        page[](index: usize, size: usize) -> Page<&'a T>;
        /// Folds the rows into `init`, in order.
        fold[B, F: FnMut(B, &T) -> B](init: B, step: F) -> B;
        /// Shows each row to `visit`, in order.
        for_each[F: FnMut(&T)](visit: F) -> ();
        /// Computes an aggregate, or a tuple of them, in one pass.
        ///
        /// # Panics
        ///
        /// If a [`sum`](crate::sum) does not fit.
        agg[A: Aggregate<T, &'a T>](aggregate: A) -> A::Output;
        /// The total of the non-null values, zero for none. Integers widen to `u64` or `i64`.
        ///
        /// # Panics
        ///
        /// With the field's name, if the total does not fit.
        sum[P: PathFrom<T> + Typed<Kind: Summable>](path: P) -> <P::Kind as Summable>::Sum;
        /// [`sum`](Self::sum), or `None` if the total does not fit.
        checked_sum[P: PathFrom<T> + Typed<Kind: Summable>](path: P)
            -> Option<<P::Kind as Summable>::Sum>;
        /// The mean of the non-null values.
        avg[P: PathFrom<T> + Typed<Kind: Numeric>](path: P)
            -> Option<<P::Kind as Numeric>::Mean>;
        /// The least non-null value. NaN is above every number.
        min[P: PathFrom<T> + Typed<Kind: Sort, Stored: Clone>](path: P) -> Option<P::Stored>;
        /// The greatest non-null value. NaN is above every number.
        max[P: PathFrom<T> + Typed<Kind: Sort, Stored: Clone>](path: P) -> Option<P::Stored>;
    }
}
