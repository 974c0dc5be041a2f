//! The `_lazy` steps and the terminals that go with them.

use crate::path::{PathFrom, Project};
use crate::query::stage::{Gated, OffsetLimit, Select, Through};
use crate::query::{Given, Keep, LazyIter, LazyQuery, Lent, Source};

pub type Sliced<S> = Gated<S, OffsetLimit>;

/// What `take_lazy` gives for rows that are held in this way.
pub trait Take<S: Source> {
    type Taken;
    fn taken(query: LazyQuery<Sliced<S>>) -> Self::Taken;
}

impl<S: Source> Take<S> for Given {
    type Taken = LazyQuery<Sliced<S>>;
    fn taken(query: Self::Taken) -> Self::Taken {
        query
    }
}

impl<S: Source<Hold: Keep<S::Item>>> Take<S> for Lent {
    type Taken = LazyIter<Sliced<S>>;
    fn taken(query: LazyQuery<Sliced<S>>) -> Self::Taken {
        query.into_iter()
    }
}

/// A lazy query on one thread. It seals [`LazySpellings`].
pub trait Lazy<S>: Sized {
    fn itself(self) -> LazyQuery<S>;
}

impl<S> Lazy<S> for LazyQuery<S> {
    fn itself(self) -> Self {
        self
    }
}

/// Other names for the steps and terminals of a lazy query, over plain or locked rows.
pub trait LazySpellings<S: Source>: Lazy<S> {
    /// [`limit`](LazyQuery::limit). Over locked rows it gives an iterator of clones.
    fn take_lazy(self, rows: usize) -> <S::Hold as Take<S>>::Taken
    where
        S::Hold: Take<S>,
    {
        <S::Hold>::taken(self.itself().limit(rows))
    }

    /// [`skip`](LazyQuery::skip).
    fn skip_lazy(self, rows: usize) -> LazyQuery<Sliced<S>> {
        self.itself().skip(rows)
    }

    /// [`select`](LazyQuery::select), as an iterator.
    fn select_lazy<P: Project<S::Row>>(self, path: P) -> LazyIter<Through<S, Select<P>>> {
        self.itself().select(path).into_iter()
    }

    /// [`map`](LazyQuery::map), as an iterator.
    fn map_items<T, F: FnMut(S::Item) -> T>(self, map: F) -> std::iter::Map<LazyIter<S>, F>
    where
        S::Hold: Keep<S::Item>,
    {
        self.itself().into_iter().map(map)
    }

    /// [`all`](LazyQuery::all).
    fn collect(self) -> Vec<S::Item>
    where
        S::Hold: Keep<S::Item>,
    {
        self.itself().all()
    }

    /// [`exists`](LazyQuery::exists).
    fn any(self) -> bool {
        self.itself().exists()
    }

    /// [`where_`](LazyQuery::where_), then [`count`](LazyQuery::count).
    fn count_where<P: PathFrom<S::Row>, F: Fn(&P::Value) -> bool>(self, path: P, test: F) -> usize {
        self.itself().where_(path, test).count()
    }
}

impl<S: Source> LazySpellings<S> for LazyQuery<S> {}
