//! `query! { LIVE .. }`.

mod failures;
mod model;
mod shop;
mod state;
mod values;
