//! Checks a request piece by piece and makes a spec of it. Every spec is made here.

use std::cell::Cell;

use super::error::{Result, SpecError};
use super::fields::{self, Resolver, RuntimeFields};
use super::filter::{Node, SpecFilter};
use super::options::Options;
use super::order::{SortColumn, SpecOrder};
use super::route::FieldRoute;
use super::scope::Scope;
use super::spec::Spec;
use super::syntax::{LogicTree, Request, ScopedFilter, Term};
use super::{compile, print};
use crate::value::Direction;

pub struct Assembly<'o, T> {
    options: &'o Options,
    pub request: Request,
    /// The parameter that each filter came from.
    parameters: Vec<String>,
    sort_columns: Vec<SortColumn<T>>,
    /// The tests and sort keys so far.
    size: usize,
}

impl<'o, T: RuntimeFields> Assembly<'o, T> {
    pub fn new(options: &'o Options) -> Self {
        let (parameters, sort_columns) = (Vec::new(), Vec::new());
        Self { options, request: Request::default(), parameters, sort_columns, size: 0 }
    }

    fn grow(&mut self) -> Result<()> {
        self.size += 1;
        self.options.check_conditions(self.size)
    }

    pub fn require(&mut self, parameter: &str, mut filter: ScopedFilter) -> Result<()> {
        self.check(&filter.embedding, &mut filter.tree, 0)?;
        self.parameters.push(parameter.to_owned());
        self.request.filters.push(filter);
        Ok(())
    }

    fn check(&mut self, embedding: &str, tree: &mut LogicTree, depth: usize) -> Result<()> {
        match tree {
            LogicTree::Test { field, question, .. } => {
                self.grow()?;
                let cast = fields::find_cast::<T>(&format!("{embedding}{field}"), self.options)?;
                if let Some(cast) = cast.filter(|_| self.options.postgresql) {
                    question.values_mut().iter_mut().for_each(|it| *it = cast(it).to_owned());
                }
                Ok(())
            }
            LogicTree::Group { parts, .. } => {
                self.options.check_depth(depth + 1)?;
                parts.iter_mut().try_for_each(|part| self.check(embedding, part, depth + 1))
            }
        }
    }

    pub fn sort(&mut self, term: Term) -> Result<()> {
        self.grow()?;
        fields::check_name::<T>(&term.field, self.options)?;
        let mut resolver = Resolver::new("", &term.field, FieldRoute::default());
        let key = resolver.key()?;
        let direction = Direction { descending: term.descending, nulls_first: term.nulls_first };
        self.sort_columns.push(SortColumn { route: resolver.into_route(), key, direction });
        self.request.order.push(term);
        Ok(())
    }

    /// Gives `read` the top level of the filters so far.
    pub fn with_scope<R>(&self, read: impl FnOnce(&Scope<'_>) -> R) -> R {
        let filters = self.parameters.iter().map(String::as_str).zip(&self.request.filters);
        read(&Scope::top(filters.collect(), self.options, &Cell::new(self.sort_columns.len())))
    }

    fn compile(&self) -> Result<Vec<Node<T>>> {
        self.with_scope(compile::conditions)
    }

    /// `error`, unless an earlier parameter has a value that does not fit its field.
    pub fn first_error(&self, error: SpecError) -> SpecError {
        self.compile().err().unwrap_or(error)
    }

    pub fn finish(mut self) -> Result<Spec<T>> {
        let limit = self.options.page(self.request.limit);
        self.request.limit = limit.map_err(|error| self.first_error(error.within("limit")))?;
        self.request.simplify();
        // Whatever is accepted must be accepted again once it is printed.
        let pairs = self.request.pairs();
        let bytes = pairs.iter().map(|(name, value)| print::length(name, value)).sum::<usize>();
        self.options.check_length(bytes.saturating_sub(1))?;
        let filter = SpecFilter::new(self.compile()?);
        Ok(Spec { request: self.request, filter, order: SpecOrder::new(self.sort_columns) })
    }
}
