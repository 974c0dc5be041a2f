//! A checked request.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::filter::SpecFilter;
use super::order::SpecOrder;
use super::syntax::Request;

/// A filter, an order and a page for rows of `T`, read at run time and checked against `T`'s
/// fields. Running it cannot fail.
///
/// Run it with [`Query::apply`](crate::Query::apply) or
/// [`LazyQuery::apply`](crate::LazyQuery::apply), or with `apply_page` to get the total too. It is
/// `Send` and `Sync`. `Display` gives a query string that parses, with the same
/// [`Options`](super::Options), to an equal spec.
///
/// Two specs are equal if they ask the same in the same sequence, with values
/// spelled alike. Under the `serde` feature a spec is saved in a versioned form and checked again
/// when it is loaded.
///
/// ```
/// use keyquery::prelude::*;
///
/// #[derive(Keypath)]
/// struct Film { #[keypath(runtime)] year: u16 }
///
/// let films: Vec<Film> = (1990..2000).map(|year| Film { year }).collect();
/// let spec: Spec<Film> = "?year=gte.1993&order=year.DESC&limit=2".parse()?;
/// let page = films.lazy_query().apply_page(&spec);
/// assert_eq!((page.rows[0].year, page.rows.len(), page.total), (1999, 2, 7));
/// assert_eq!(spec.with_offset(2).to_string(), "year=gte.1993&order=year.desc&limit=2&offset=2");
/// # Ok::<(), keyquery::runtime::SpecError>(())
/// ```
pub struct Spec<T> {
    pub(super) request: Request,
    pub(super) filter: SpecFilter<T>,
    pub(super) order: SpecOrder<T>,
}

impl<T> Spec<T> {
    /// The conditions alone, without the order and the page: an argument for `filter`, to count
    /// or aggregate all the matching rows.
    pub fn filter(&self) -> SpecFilter<T> {
        self.filter.clone()
    }

    /// The most rows to return.
    pub fn limit(&self) -> Option<usize> {
        self.request.limit
    }

    /// The rows to skip.
    pub fn offset(&self) -> usize {
        self.request.offset
    }

    /// The same request from another offset, for a link to the next page.
    #[must_use]
    pub fn with_offset(&self, offset: usize) -> Self {
        let mut spec = self.clone();
        spec.request.offset = offset;
        spec
    }
}

/// The spec that keeps every row as it comes.
impl<T> Default for Spec<T> {
    fn default() -> Self {
        let (filter, order) = (SpecFilter::new(Vec::new()), SpecOrder::new(Vec::new()));
        Self { request: Request::default(), filter, order }
    }
}

impl<T> Clone for Spec<T> {
    fn clone(&self) -> Self {
        Self { request: self.request.clone(), filter: self.filter(), order: self.order.clone() }
    }
}

impl<T> PartialEq for Spec<T> {
    fn eq(&self, other: &Self) -> bool {
        self.request == other.request
    }
}

impl<T> Eq for Spec<T> {}

impl<T> Hash for Spec<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.request.hash(state);
    }
}

impl<T> fmt::Display for Spec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.request.fmt(f)
    }
}

impl<T> fmt::Debug for Spec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Spec").field(&self.to_string()).finish()
    }
}
