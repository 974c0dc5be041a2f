//! What a path can say about itself, for messages and for indexes.

/// One step of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// A field: its name in Rust, and the name it was given for queries.
    Field { ident: &'static str, name: &'static str },
    /// Into the elements of a collection.
    Each,
    /// A step that cannot be compared with another, such as a closure.
    Opaque(&'static str),
}

/// Lists a path's steps.
pub trait Route {
    fn steps(&self, step: &mut dyn FnMut(Step));

    fn label(&self) -> String {
        let mut label = String::new();
        self.steps(&mut |step| match step {
            Step::Each => label.push_str("[]"),
            Step::Field { name, .. } | Step::Opaque(name) => {
                if !label.is_empty() {
                    label.push('.');
                }
                label.push_str(name);
            }
        });
        label
    }

    /// Whether this path takes exactly these steps. One with an opaque step is no other path.
    #[inline]
    fn follows(&self, steps: &[Step]) -> bool {
        let (mut rest, mut same) = (steps.iter(), true);
        self.steps(&mut |step| {
            same &= match (step, rest.next()) {
                (Step::Field { ident, .. }, Some(Step::Field { ident: other, .. })) => {
                    ident == *other
                }
                (Step::Each, Some(Step::Each)) => true,
                _ => false,
            };
        });
        same && rest.next().is_none()
    }

    /// The Rust name of the row's field at which this path starts, if it starts at one.
    #[inline]
    fn root(&self) -> Option<&'static str> {
        let mut first = None;
        self.steps(&mut |step| _ = first.get_or_insert(step));
        match first {
            Some(Step::Field { ident, .. }) => Some(ident),
            _ => None,
        }
    }

    /// Whether the value can depend on this field of the row. A closure may read any.
    fn may_start_at(&self, field: &str) -> bool {
        self.root().is_none_or(|root| root == field)
    }
}

/// A name that stands for a path in a message.
impl Route for &'static str {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        step(Step::Opaque(self));
    }
}
