//! How a row is held on its way through a query.

use std::borrow::Borrow;

/// [`Given`] or [`Lent`].
pub trait Hold: Sized {
    type Slot<T>;
    type Borrowed<T>;
    fn get<'h, T>(held: &'h Held<'_, T, Self>) -> &'h T;
    /// The item, if it can wait in a block of others: it is the query's, and dropping it does
    /// nothing, so it holds no lock.
    fn detach<T>(held: Held<'_, T, Self>) -> Result<T, Held<'_, T, Self>>;
    /// Hands an owned item on in this way.
    fn pass<T, R>(item: T, to: impl FnOnce(Held<'_, T, Self>) -> R) -> R;
}

/// The item belongs to the query. It may itself be a reference.
pub struct Given;

/// The item can only be looked at for now, under a lock's guard for example.
pub struct Lent;

/// An item of type `T`, by value or on loan for `'x`.
///
/// This stands in for a generic associated type, which could not be used in a closure's bound
/// without making rows `'static`.
pub struct Held<'x, T, H: Hold> {
    slot: H::Slot<T>,
    borrowed: &'x H::Borrowed<T>,
}

impl Hold for Given {
    type Slot<T> = T;
    type Borrowed<T> = ();
    #[inline(always)]
    fn get<'h, T>(held: &'h Held<'_, T, Self>) -> &'h T {
        &held.slot
    }
    #[inline(always)]
    fn detach<T>(held: Held<'_, T, Self>) -> Result<T, Held<'_, T, Self>> {
        if std::mem::needs_drop::<T>() { Err(held) } else { Ok(held.slot) }
    }
    #[inline(always)]
    fn pass<T, R>(item: T, to: impl FnOnce(Held<'_, T, Self>) -> R) -> R {
        to(Held::given(item))
    }
}

impl Hold for Lent {
    type Slot<T> = ();
    type Borrowed<T> = T;
    #[inline(always)]
    fn get<'h, T>(held: &'h Held<'_, T, Self>) -> &'h T {
        held.borrowed
    }
    #[inline(always)]
    fn detach<T>(held: Held<'_, T, Self>) -> Result<T, Held<'_, T, Self>> {
        Err(held)
    }
    #[inline(always)]
    fn pass<T, R>(item: T, to: impl FnOnce(Held<'_, T, Self>) -> R) -> R {
        to(Held::lent(&item))
    }
}

impl<T> Held<'_, T, Given> {
    #[inline(always)]
    pub fn given(item: T) -> Self {
        Self { slot: item, borrowed: &() }
    }
}

impl<'x, T> Held<'x, T, Lent> {
    #[inline(always)]
    pub fn lent(item: &'x T) -> Self {
        Self { slot: (), borrowed: item }
    }
}

impl<T, H: Hold> Held<'_, T, H> {
    #[inline(always)]
    pub fn item(&self) -> &T {
        H::get(self)
    }

    #[inline(always)]
    pub fn row<Row>(&self) -> &Row
    where
        T: Borrow<Row>,
    {
        self.item().borrow()
    }

    /// Takes the item, or a clone if it is on borrowed.
    #[inline(always)]
    pub fn keep(self) -> T
    where
        H: Keep<T>,
    {
        H::keep(self)
    }
}

/// A way of holding a `T` from which it can be kept.
#[diagnostic::on_unimplemented(
    message = "`{T}` must be `Clone` for its rows to leave their lock",
    label = "this step keeps whole rows",
    note = "derive `Clone`, or `select` the fields you need; counts and aggregates need no clone"
)]
pub trait Keep<T>: Hold {
    fn keep(held: Held<'_, T, Self>) -> T;
}

#[diagnostic::do_not_recommend]
impl<T> Keep<T> for Given {
    #[inline(always)]
    fn keep(held: Held<'_, T, Self>) -> T {
        held.slot
    }
}

#[diagnostic::do_not_recommend]
impl<T: Clone> Keep<T> for Lent {
    #[inline(always)]
    fn keep(held: Held<'_, T, Self>) -> T {
        held.borrowed.clone()
    }
}
