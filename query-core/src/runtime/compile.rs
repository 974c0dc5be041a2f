//! Turns the filters of one level into tests of its rows.
//!
//! As in PostgREST, the filters on an embedded resource choose among its rows, and `is.null` on
//! the resource asks whether none is left. If nothing asks, one must be left, as under `!inner`:
//!
//! ```text
//! lines.qty=gt.2&lines.qty=lt.5    EXISTS (lines WHERE qty > 2 AND qty < 5)
//! lines.qty=gt.2&lines=is.null     NOT EXISTS (lines WHERE qty > 2)
//! ```

use std::collections::HashSet;

use super::error::Result;
use super::fields::{self, FieldKind, Resolver, RuntimeFields};
use super::filter::Node;
use super::scope::Scope;
use super::syntax::LogicTree;

/// The tests that a row of this level must pass. All names have been checked.
pub fn conditions<T: RuntimeFields>(scope: &Scope<'_>) -> Result<Vec<Node<T>>> {
    // The embedded resources that need no further test.
    let mut tested = HashSet::new();
    for (_, filter) in scope.filters.iter().filter(|(_, filter)| scope.child(filter).is_none()) {
        filter.tree.each_test(&mut |field, question| {
            tested.extend(question.asks_for_null().map(|_| field));
        });
    }
    let mut nodes = Vec::new();
    for &(parameter, filter) in &scope.filters {
        let node = match scope.child(filter) {
            None => node(&filter.tree, scope).map(Some),
            Some(child) if tested.insert(child) => exists(child, false, scope),
            Some(_) => continue,
        };
        nodes.extend(node.map_err(|error| error.within(parameter))?);
    }
    Ok(nodes)
}

fn node<T: RuntimeFields>(tree: &LogicTree, scope: &Scope<'_>) -> Result<Node<T>> {
    match tree {
        LogicTree::Test { field, not, question } => {
            scope.count_test()?;
            if let Some(null) = question.asks_for_null()
                && let Some(node) = exists(field, null != *not, scope)?
            {
                return Ok(node);
            }
            let mut resolver = Resolver::new(&scope.embedding, field, scope.route.clone());
            let test = resolver.test(question)?;
            Ok(Node::Test {
                not: *not,
                route: resolver.into_route(),
                #[cfg(feature = "engine")]
                question: question.clone(),
                test,
            })
        }
        LogicTree::Group { any, not, parts } => {
            let parts = parts.iter().map(|part| node(part, scope)).collect::<Result<_>>()?;
            Ok(Node::Group { any: *any, not: *not, parts })
        }
    }
}

/// Whether some row of the field `name` passes its filters; `None` if it is no nested field.
fn exists<T: RuntimeFields>(name: &str, not: bool, scope: &Scope<'_>) -> Result<Option<Node<T>>> {
    let Some(entry) = fields::entry::<T>(name) else { return Ok(None) };
    let FieldKind::Nested(nested) = entry.kind else { return Ok(None) };
    let inner = scope.enter(&entry.route);
    let test = (nested.exists)(&inner)?;
    Ok(Some(Node::Test {
        not,
        route: inner.route,
        #[cfg(feature = "engine")]
        question: super::syntax::Question::Is(super::syntax::State::NotNull),
        test,
    }))
}
