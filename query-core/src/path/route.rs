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
}

/// A name that stands for a path in a message.
impl Route for &'static str {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        step(Step::Opaque(self));
    }
}
