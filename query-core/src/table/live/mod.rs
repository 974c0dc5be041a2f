//! Live views: how one is declared, and the handle that finds it again.

mod aggregate;
mod change;
mod distinct;
mod exact;
mod groups;
mod rows;
mod total;
mod value;

use std::any::Any;
use std::fmt;
use std::sync::Arc;

pub use aggregate::{LiveAggregate, Reversible};
pub use change::Change;
pub use groups::{LiveGroupBy, LiveGroups, LiveKey};
pub use rows::LiveRows;
pub use value::LiveValue;

use super::Table;
use super::followers::{LiveView, Registered};
use crate::predicate::{Always, And, Predicate};

impl<T: 'static, K> Table<T, K> {
    /// Starts to declare a view that each write keeps current: any filters, and then
    /// [`rows`](Live::rows), [`agg`](Live::agg) or [`group_by`](Live::group_by).
    ///
    /// That gives a handle, which is read together with the table. The view starts from the rows
    /// that are there, in O(n), and ends when its last handle is dropped.
    ///
    /// ```
    /// use keyquery::prelude::*;
    ///
    /// #[derive(Keypath, Clone)]
    /// struct Sale { id: u32, region: String, amount: f64 }
    ///
    /// let mut sales = Table::new(Sale::id());
    /// let by_region = sales.live()
    ///     .filter(Sale::amount().gt(0.0))
    ///     .group_by(Sale::region())
    ///     .agg((count(), sum(Sale::amount())));
    ///
    /// sales.insert(Sale { id: 1, region: "north".into(), amount: 20.0 })?;
    /// sales.insert(Sale { id: 2, region: "north".into(), amount: 5.0 })?;
    /// assert_eq!(by_region.get(&sales, "north"), Some((2, 25.0)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn live(&mut self) -> Live<'_, T, K, Always> {
        Live { table: self, condition: Always }
    }

    fn register(&mut self, mut view: impl LiveView<T>) -> Handle {
        view.load(&self.rows, 0);
        let handle = Handle(Arc::new(()));
        let handles = Arc::downgrade(&handle.0);
        self.followers.views.push(Registered { handles, view: Box::new(view) });
        handle
    }
}

/// A view that is being declared. See [`Table::live`].
#[must_use = "a view is not kept until `rows` or `agg` is called"]
pub struct Live<'t, T, K, P> {
    table: &'t mut Table<T, K>,
    condition: P,
}

impl<'t, T, K, P> Live<'t, T, K, P> {
    /// Keeps the rows for which `condition` is true. It must own its values, and give the same
    /// answer for a row every time.
    pub fn filter<Q: Predicate<T>>(self, condition: Q) -> Live<'t, T, K, And<P, Q>> {
        Live { table: self.table, condition: And(self.condition, condition) }
    }
}

impl<T, K, P> fmt::Debug for Live<'_, T, K, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Live").finish_non_exhaustive()
    }
}

/// Names a view by its address, and keeps it registered.
#[derive(Clone)]
struct Handle(Arc<()>);

impl Handle {
    #[inline]
    #[track_caller]
    fn view<'t, T: 'static, K>(&self, table: &'t Table<T, K>) -> &'t dyn Any {
        let mut views = table.followers.views.iter();
        let own = views.find(|registered| registered.handles.as_ptr() == Arc::as_ptr(&self.0));
        &*own.expect("this view was declared on another table").view
    }
}

fn downcast<V: Any>(view: &dyn Any) -> &V {
    view.downcast_ref().expect("a handle knows the type of its view")
}

/// Implements `Clone` and `Debug` for a handle, whatever its parameters are.
macro_rules! handle {
    ($name:ident<$($parameter:ident),*>) => {
        impl<$($parameter),*> Clone for $name<$($parameter),*> {
            fn clone(&self) -> Self {
                Self { handle: self.handle.clone(), ..*self }
            }
        }

        impl<$($parameter),*> std::fmt::Debug for $name<$($parameter),*> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
use handle;
