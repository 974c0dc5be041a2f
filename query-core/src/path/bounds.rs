//! The bounds by which a user's function takes a path.

use super::{Place, Single, Typed};
use crate::value::{NotNull, Value};

/// Any path from a `Row` to one `V` or `Option<V>`: a field, a nested field or a closure.
///
/// It is the bound for a function that filters, sorts, aggregates or joins by its argument.
///
/// ```
/// use keyquery::{PathTo, prelude::*};
///
/// fn total_above<T>(rows: &[T], amount: impl PathTo<T, f64> + Copy, least: f64) -> f64 {
///     rows.lazy_query().filter(amount.gt(least)).sum(amount)
/// }
///
/// #[derive(Keypath)]
/// struct Bill { net: f64, tip: Option<f64> }
///
/// let bills = [Bill { net: 8.0, tip: None }, Bill { net: 30.0, tip: Some(4.0) }];
/// assert_eq!(total_above(&bills, Bill::net(), 10.0), 30.0);
/// assert_eq!(total_above(&bills, Bill::tip(), 0.0), 4.0);
/// ```
pub trait PathTo<Row, V: Value>: Single<Row> + Typed<Stored = V, Kind = V::Kind> {}

impl<Row, V: Value, P: Single<Row> + Typed<Stored = V, Kind = V::Kind>> PathTo<Row, V> for P {}

/// A path to a field that every `Row` has, declared as `V`, so that [`get`](super::Path::get)
/// gives a `&V`.
///
/// ```
/// use keyquery::{FieldOf, prelude::*};
///
/// fn initial<T>(row: &T, name: impl FieldOf<T, String>) -> Option<char> {
///     name.get(row).chars().next()
/// }
///
/// #[derive(Keypath)]
/// struct City { name: String }
///
/// assert_eq!(initial(&City { name: "Oslo".into() }, City::name()), Some('O'));
/// ```
pub trait FieldOf<Row, V>: Place<Row, Value = V, Optionality = NotNull> {}

impl<Row, V, P: Place<Row, Value = V, Optionality = NotNull>> FieldOf<Row, V> for P {}
