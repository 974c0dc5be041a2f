//! Keeps a wrong argument to one compile error.
//!
//! A step that is given the wrong path would return a query whose bounds fail again at the next
//! step, in a message full of stage types. So the trait of each argument has a `Proof`: any type
//! that the compiler can work out only if the argument fits. The step's result depends on it, and
//! of a type that stays unknown the compiler reports nothing more.
//!
//! A proof has to be known as soon as the step is written, or later closures would lose the type
//! of their rows. The kind of an integer literal is not, so sorts and keys leave kinds out.

/// `T`, once the compiler knows `Proof`.
pub type Proven<Proof, T> = <Proof as Proves<T>>::Same;

pub trait Proves<T> {
    type Same;
}

impl<Proof, T> Proves<T> for Proof {
    type Same = T;
}

/// A proof that is known once all of these are.
macro_rules! all_proven {
    ($last:ty) => { $last };
    ($first:ty, $($rest:ty),*) => { $crate::path::Proven<$first, $crate::path::all_proven!($($rest),*)> };
}
pub(crate) use all_proven;
