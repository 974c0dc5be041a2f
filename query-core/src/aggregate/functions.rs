//! The functions that name aggregates for `agg`.

use super::{
    Accumulator, Average, CheckedSum, Count, CountRows, Distinct, Edge, Extreme, ExtremeRow, List,
    Numeric, Over, Quantile, Sum, Summable, Variance,
};
use crate::path::{Proven, Typed};
use crate::value::{Equate, Sort};

type IfSummable<K, A> = Proven<<K as Summable>::Sum, A>;

/// The number of rows, as `usize`.
pub fn count() -> CountRows {
    CountRows
}

/// Applies an [`Accumulator`] of your own to the non-null values of `path`.
pub fn aggregate<P: Typed, A: Accumulator<P::Stored>>(path: P, accumulator: A) -> Over<P, A> {
    Over(path, accumulator)
}

macro_rules! aggregates {
    ($($(#[$doc:meta])* $name:ident[$($bounds:tt)*] -> $accumulator:ty $(= $start:expr)?;)*) => {$(
        $(#[$doc])*
        pub fn $name<P: Typed<$($bounds)*>>(path: P) -> Over<P, $accumulator> {
            Over(path, aggregates!(@start $($start)?))
        }
    )*};
    (@start) => { Default::default() };
    (@start $start:expr) => { $start };
}

aggregates! {
    /// The number of non-null values, as `usize`.
    count_values[] -> Count;
    /// The number of different non-null values, as `usize`. It keeps a clone of each.
    count_distinct[Kind: Equate, Stored: Clone] -> Distinct<P::Stored, P::Kind, Count>
        = Distinct::new(Count::default());
    /// The total, zero for no values. Integers widen to `u64` or `i64`.
    ///
    /// # Panics
    ///
    /// The query panics, with the field's name, if the total does not fit.
    sum[Kind: Summable] -> IfSummable<P::Kind, Sum<P::Kind>>;
    /// [`sum`] as an `Option`: `None` if the total does not fit.
    checked_sum[Kind: Summable] -> IfSummable<P::Kind, CheckedSum<P::Kind>>;
    /// The mean, as an `Option` of `f64`, or of `Decimal` for decimals. Integers are added exactly
    /// and never overflow.
    avg[Kind: Numeric] -> Average<P::Kind>;
    /// The least value, or `None`. NaN is above every number.
    min[Kind: Sort, Stored: Clone] -> Extreme<P::Stored, P::Kind, false>;
    /// The greatest value, or `None`. NaN is above every number.
    max[Kind: Sort, Stored: Clone] -> Extreme<P::Stored, P::Kind, true>;
    /// The first non-null value, or `None`.
    first[Stored: Clone] -> Edge<P::Stored, false>;
    /// The last non-null value, or `None`.
    last[Stored: Clone] -> Edge<P::Stored, true>;
    /// The non-null values, as a `Vec`.
    list[Stored: Clone] -> List<P::Stored>;
    /// The [`quantile`] at one half. It keeps every value.
    median[Kind: Numeric] -> Quantile<P::Kind> = Quantile::new(0.5);
    /// The sample variance, as `Option<f64>`: `None` for fewer than two values.
    variance[Kind: Numeric] -> Variance<P::Kind, false>;
    /// The square root of the [`variance`].
    stddev[Kind: Numeric] -> Variance<P::Kind, true>;
}

/// The value below which `fraction` of the values lie, in the type of [`avg`], interpolated
/// between the two nearest. It keeps every value and takes linear time.
///
/// # Panics
///
/// If `fraction` is not in `0.0..=1.0`.
#[track_caller]
pub fn quantile<P: Typed<Kind: Numeric>>(path: P, fraction: f64) -> Over<P, Quantile<P::Kind>> {
    Over(path, Quantile::new(fraction))
}

/// The first row that holds the least non-null value, or `None`.
pub fn min_row<P: Typed<Kind: Sort>>(path: P) -> ExtremeRow<P, false> {
    ExtremeRow(path)
}

/// The first row that holds the greatest non-null value, or `None`.
pub fn max_row<P: Typed<Kind: Sort>>(path: P) -> ExtremeRow<P, true> {
    ExtremeRow(path)
}
