//! Whether a value can be null, as a type.

/// [`NotNull`] or [`Nullable`].
pub trait Nullness: Copy + 'static {
    /// Whether a value can be missing.
    const NULLABLE: bool;
    /// `T` or `Option<T>`.
    type Wrap<T>;
    /// Nullable if either is.
    type Or<N: Nullness>: Nullness;
    /// Nullable if both are.
    type And<N: Nullness>: Nullness;

    /// Gives a value its outward type. A value that cannot be null must be present.
    fn wrap<T>(value: Option<T>) -> Self::Wrap<T>;
    /// The inverse of `wrap`.
    fn open<T>(value: Self::Wrap<T>) -> Option<T>;
    /// `open` by reference.
    fn peek<T>(value: &Self::Wrap<T>) -> Option<&T>;
}

pub type Wrap<N, T> = <N as Nullness>::Wrap<T>;
pub type Or<A, B> = <A as Nullness>::Or<B>;

/// Marks a value that is always present.
#[derive(Clone, Copy, Debug)]
pub struct NotNull;

/// Marks a value that may be missing.
#[derive(Clone, Copy, Debug)]
pub struct Nullable;

impl Nullness for NotNull {
    const NULLABLE: bool = false;
    type Wrap<T> = T;
    type Or<N: Nullness> = N;
    type And<N: Nullness> = NotNull;

    #[inline(always)]
    fn wrap<T>(value: Option<T>) -> T {
        value.expect("a value typed as not null is present")
    }
    #[inline(always)]
    fn open<T>(value: T) -> Option<T> {
        Some(value)
    }
    #[inline(always)]
    fn peek<T>(value: &T) -> Option<&T> {
        Some(value)
    }
}

impl Nullness for Nullable {
    const NULLABLE: bool = true;
    type Wrap<T> = Option<T>;
    type Or<N: Nullness> = Nullable;
    type And<N: Nullness> = N;

    #[inline(always)]
    fn wrap<T>(value: Option<T>) -> Option<T> {
        value
    }
    #[inline(always)]
    fn open<T>(value: Option<T>) -> Option<T> {
        value
    }
    #[inline(always)]
    fn peek<T>(value: &Option<T>) -> Option<&T> {
        value.as_ref()
    }
}
