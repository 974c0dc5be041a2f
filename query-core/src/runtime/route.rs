//! The way to a field that a request names.

use crate::path::{Route, Step};

/// The steps that the field's compiled path reports, so that an index recognises it.
#[derive(Clone, Default)]
pub struct FieldRoute(Vec<Step>);

impl FieldRoute {
    pub fn of(route: &impl Route) -> Self {
        let mut steps = Vec::new();
        route.steps(&mut |step| steps.push(step));
        Self(steps)
    }

    /// The name of the first field on the way.
    pub fn name(&self) -> &'static str {
        match self.0.first() {
            Some(Step::Field { name, .. }) => name,
            _ => "",
        }
    }

    pub fn extend(&mut self, next: &Self) {
        self.0.extend(&next.0);
    }

    /// Whether the way leads through a collection.
    pub fn is_to_many(&self) -> bool {
        self.0.contains(&Step::Each)
    }
}

impl Route for FieldRoute {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        self.0.iter().copied().for_each(step);
    }
}
