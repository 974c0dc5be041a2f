//! The filters that apply to one level of rows: the top one, or an embedded resource.

use std::cell::Cell;

use super::error::Result;
use super::options::Options;
use super::route::FieldRoute;
use super::syntax::ScopedFilter;

pub struct Scope<'r> {
    options: &'r Options,
    /// The tests and sort keys compiled so far, on all levels.
    compiled: &'r Cell<usize>,
    /// The name of this level, as in [`ScopedFilter::embedding`].
    pub(super) embedding: String,
    pub(super) route: FieldRoute,
    /// The filters on this level and below, each with the parameter to blame for it.
    pub(super) filters: Vec<(&'r str, &'r ScopedFilter)>,
}

impl<'r> Scope<'r> {
    pub(super) fn top(
        filters: Vec<(&'r str, &'r ScopedFilter)>,
        options: &'r Options,
        compiled: &'r Cell<usize>,
    ) -> Self {
        Self { options, compiled, embedding: String::new(), route: FieldRoute::default(), filters }
    }

    /// The level of the nested field at `step`.
    pub(super) fn enter(&self, step: &FieldRoute) -> Self {
        let embedding = format!("{}{}.", self.embedding, step.name());
        let mut route = self.route.clone();
        route.extend(step);
        let below = self.filters.iter().filter(|(_, it)| it.embedding.starts_with(&embedding));
        Self { filters: below.copied().collect(), embedding, route, ..*self }
    }

    /// The field of this level that `filter` is embedded in, or `None` for one of its own.
    pub(super) fn child(&self, filter: &'r ScopedFilter) -> Option<&'r str> {
        filter.embedding[self.embedding.len()..].split_once('.').map(|(name, _)| name)
    }

    /// Counts one more test. Each null test of an embedded resource repeats that resource's
    /// filters, so there can be more tests than the request spells out.
    pub(super) fn count_test(&self) -> Result<()> {
        self.compiled.update(|tests| tests + 1);
        self.options.check_conditions(self.compiled.get())
    }
}
