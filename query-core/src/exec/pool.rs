//! Working memory that is used again.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

/// Working memory that a thread keeps between queries, so that a small query allocates and clears
/// none. Its contents are whatever the last user left.
pub(super) struct Pooled<T: Pool>(Option<Box<T>>);

pub(super) trait Pool: Default + 'static {
    fn pool() -> &'static std::thread::LocalKey<RefCell<Vec<Box<Self>>>>;
}

/// The most values of one type that a thread keeps.
const POOLED: usize = 16;

macro_rules! pooled {
    ($ty:ty) => {
        impl $crate::exec::pool::Pool for $ty {
            #[inline]
            fn pool() -> &'static std::thread::LocalKey<std::cell::RefCell<Vec<Box<Self>>>> {
                thread_local! {
                    #[allow(clippy::vec_box, reason = "a box moves in and out without a copy")]
                    static POOL: std::cell::RefCell<Vec<Box<$ty>>> =
                        const { std::cell::RefCell::new(Vec::new()) };
                }
                &POOL
            }
        }
    };
}
pub(super) use pooled;

impl<T: Pool> Pooled<T> {
    #[inline]
    pub fn take() -> Self {
        let kept = T::pool().try_with(|pool| pool.borrow_mut().pop());
        Self(Some(kept.ok().flatten().unwrap_or_else(Self::allocate)))
    }

    #[cold]
    fn allocate() -> Box<T> {
        Box::default()
    }
}

impl<T: Pool> Drop for Pooled<T> {
    #[inline]
    fn drop(&mut self) {
        let _ = T::pool().try_with(|pool| {
            let mut pool = pool.borrow_mut();
            if pool.len() < POOLED {
                pool.extend(self.0.take());
            }
        });
    }
}

impl<T: Pool> Deref for Pooled<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is only emptied when dropped")
    }
}

impl<T: Pool> DerefMut for Pooled<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("it is only emptied when dropped")
    }
}
