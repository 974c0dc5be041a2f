//! The result of an eager `group_by`.

use std::borrow::Borrow;

use super::Query;
use crate::aggregate::{self, Aggregate, Numeric, Summable};
use crate::path::{PathFrom, Typed};
use crate::value::Sort;

/// Each key with a [`Query`] of its rows, in the order first seen.
///
/// ```
/// use keyquery::prelude::*;
///
/// let words = ["fig", "pear", "yam"];
/// let by_length = words.query().group_by(computed(|word: &&str| word.len()));
/// for (length, rows) in &by_length {
///     assert!(rows.all_match(|word| word.len() == *length));
/// }
/// assert_eq!(by_length.agg(count()), [(3, 2), (4, 1)]);
/// ```
#[derive(Debug)]
#[must_use]
pub struct Groups<'a, K, T>(pub(super) Vec<(K, Query<'a, T>)>);

impl<'a, K, T> Groups<'a, K, T> {
    /// The number of groups.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no groups.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Iterates over `(key, rows)`.
    pub fn iter(&self) -> std::slice::Iter<'_, (K, Query<'a, T>)> {
        self.0.iter()
    }

    /// The rows of the group whose key `==` this one, by a linear search. For many look-ups,
    /// collect the groups into a map.
    pub fn get<Q: PartialEq + ?Sized>(&self, key: &Q) -> Option<&Query<'a, T>>
    where
        K: Borrow<Q>,
    {
        self.iter().find(|(own, _)| own.borrow() == key).map(|(_, rows)| rows)
    }

    /// Keeps the groups that `test` accepts, given each as `(key, rows)`.
    pub fn having(mut self, test: impl FnMut(&(K, Query<'a, T>)) -> bool) -> Self {
        self.0.retain(test);
        self
    }

    /// Computes an aggregate, or a tuple of them, for each group, in one pass over their rows.
    ///
    /// # Panics
    ///
    /// If a group's [`sum`](crate::sum) does not fit.
    pub fn agg<A: Aggregate<T, &'a T> + Clone>(&self, aggregate: A) -> Vec<(K, A::Output)>
    where
        K: Clone,
    {
        self.iter().map(|(key, rows)| (key.clone(), rows.agg(aggregate.clone()))).collect()
    }
}

/// Defines a method that is `agg` with one aggregate over a path.
macro_rules! shorthands {
    ($($name:ident[$($bounds:tt)*] => $output:ty;)*) => {$(
        #[doc = concat!("[`agg`](Self::agg) with [`", stringify!($name), "`](crate::", stringify!($name), "()) alone.")]
        pub fn $name<P>(&self, path: P) -> Vec<(K, $output)>
        where
            P: PathFrom<T> + Typed<$($bounds)*> + Clone,
        {
            self.agg(aggregate::$name(path))
        }
    )*};
}

impl<K: Clone, T> Groups<'_, K, T> {
    /// Each key with the number of its rows. The number of groups is [`len`](Self::len).
    pub fn count(&self) -> Vec<(K, usize)> {
        self.agg(aggregate::count())
    }

    shorthands! {
        sum[Kind: Summable] => <P::Kind as Summable>::Sum;
        avg[Kind: Numeric] => Option<<P::Kind as Numeric>::Mean>;
        min[Kind: Sort, Stored: Clone] => Option<P::Stored>;
        max[Kind: Sort, Stored: Clone] => Option<P::Stored>;
    }
}

impl<K: Clone, T> Clone for Groups<'_, K, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<'a, K, T> IntoIterator for Groups<'a, K, T> {
    type Item = (K, Query<'a, T>);
    type IntoIter = std::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'g, 'a, K, T> IntoIterator for &'g Groups<'a, K, T> {
    type Item = &'g (K, Query<'a, T>);
    type IntoIter = std::slice::Iter<'g, (K, Query<'a, T>)>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
