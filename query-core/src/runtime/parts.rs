//! A spec, taken apart for keyquery-datafusion.

use super::column::Reach;
pub use super::column::like;
use super::fields::{self, FieldKind, RuntimeFields, ValueField};
pub use super::filter::{BoxedTest, Node};
pub use super::order::SortColumn;
pub use super::route::FieldRoute;
pub use super::syntax::{Operator, Question, State};
use super::{Spec, SpecFilter};
use crate::path::{GO, PathFrom};

/// The conditions that must all hold.
pub fn conditions<T>(filter: &SpecFilter<T>) -> &[Node<T>] {
    &filter.0
}

pub fn order<T>(spec: &Spec<T>) -> &[SortColumn<T>] {
    &spec.order.0
}

/// Where a field lies in `row`. A nested field lies nowhere.
pub fn address<T: RuntimeFields>(route: &FieldRoute, row: &T) -> Option<usize> {
    (value_field(route)?.address)(row)
}

/// The test that a field equals `text`, as a request means it.
pub fn equals<T: RuntimeFields>(route: &FieldRoute, text: &str) -> Option<BoxedTest<T>> {
    (value_field(route)?.equality)(&Question::Value(Operator::Eq, text.to_owned())).ok()?
}

fn value_field<T: RuntimeFields>(route: &FieldRoute) -> Option<ValueField<T>> {
    match fields::entry::<T>(route.name())?.kind {
        FieldKind::Value(field) => Some(field),
        FieldKind::Nested(_) => None,
    }
}

pub(super) fn address_of<T: Reach<M>, M>(row: &T) -> Option<usize> {
    let mut address = None;
    _ = <T as Reach<M>>::path().visit(row, &mut |value| {
        address = value.map(|value| std::ptr::from_ref(value).addr());
        GO
    });
    address
}
