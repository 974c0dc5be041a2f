//! Checks a request piece by piece and makes a spec of it. Every spec is made here.

use super::error::{ErrorKind, Result, SpecError};
use super::filter::{Node, SpecFilter};
use super::order::{Part, SpecOrder};
use super::syntax::{Condition, Question, Request, Term};
use super::{Options, RuntimeFields, Spec, fields, url};
use crate::value::Direction;

pub struct Assembly<'o, T> {
    options: &'o Options,
    request: Request,
    nodes: Vec<Node<T>>,
    parts: Vec<Part<T>>,
    /// The tests and sort keys so far.
    size: usize,
}

impl<'o, T: RuntimeFields> Assembly<'o, T> {
    pub fn new(options: &'o Options) -> Self {
        Self { options, request: Request::default(), nodes: Vec::new(), parts: Vec::new(), size: 0 }
    }

    fn grow(&mut self) -> Result<()> {
        self.size += 1;
        self.options.check_conditions(self.size)
    }

    pub fn require(&mut self, condition: Condition) -> Result<()> {
        let node = self.node(&condition, 0)?;
        self.nodes.push(node);
        self.request.filter.push(condition);
        Ok(())
    }

    fn node(&mut self, condition: &Condition, depth: usize) -> Result<Node<T>> {
        match condition {
            Condition::Test { field, not, question } => {
                self.grow()?;
                if let Question::In(values) = question {
                    self.options.check_list(values.len())?;
                }
                let (route, test) = fields::test(field, question, self.options)?;
                Ok(Node::Test { not: *not, route, test })
            }
            Condition::Group { parts, .. } if parts.is_empty() => {
                Err(SpecError::expected(ErrorKind::Syntax, "at least one condition or value", ""))
            }
            Condition::Group { any, not, parts } => {
                self.options.check_depth(depth + 1)?;
                let parts = parts.iter().map(|part| self.node(part, depth + 1));
                Ok(Node::Group { any: *any, not: *not, parts: parts.collect::<Result<_>>()? })
            }
        }
    }

    pub fn sort(&mut self, term: Term) -> Result<()> {
        self.grow()?;
        let (route, key) = fields::sort_key(&term.field, self.options)?;
        let direction = Direction { descending: term.descending, nulls_first: term.nulls_first };
        self.parts.push(Part { route, key, direction });
        self.request.order.push(term);
        Ok(())
    }

    pub fn finish(self, limit: Option<usize>, offset: usize) -> Result<Spec<T>> {
        let limit = self.options.page(limit).map_err(|error| error.within("limit"))?;
        let request = Request { limit, offset, ..self.request };
        // Whatever is accepted must be accepted again once it is printed.
        self.options.check_length(url::length(&request.pairs()))?;
        Ok(Spec { request, filter: SpecFilter::new(self.nodes), order: SpecOrder::new(self.parts) })
    }
}
