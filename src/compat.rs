//! The spellings of rust-queries-builder 1.0.7, as forwards to this crate's queries.
//!
//! `use keyquery::compat::*` brings them and the whole [`prelude`](crate::prelude).
//! `docs/migrating.md` lists what differs.
//!
//! ```
//! use keyquery::compat::*;
//!
//! #[derive(Keypaths)]
//! struct Product { price: f64 }
//!
//! let products = [30.0, 2.0, 250.0].map(|price| Product { price });
//! assert_eq!(products.query().order_by_float(Product::price_r())[0].price, 2.0);
//! assert_eq!(count_where!(&products, Product::price_r(), |&price| price > 10.0), 2);
//! ```
//!
//! # Macros
//!
//! Each runs a lazy query over `rows`, a reference to a collection. `test` is a closure on the
//! value at `path`.
//!
//! | Macro | Gives |
//! |---|---|
//! | `lazy_query!(rows)` | the query itself |
//! | `collect_lazy!(rows)` | all the rows |
//! | `paginate!(rows, page: 0, size: 10)` | one page, counted from zero |
//! | `filter_collect!(rows, path, test)` | the rows that pass |
//! | `find_first!(rows, path, test)` | the first of them |
//! | `count_where!(rows, path, test)` | their number |
//! | `exists_where!(rows, path, test)` | whether there is one |
//! | `sum_where!(rows, column, path, test)`, `sum_where!(rows, column)` | the [`sum`](crate::LazyQuery::sum) of `column` |
//! | `avg_where!(rows, column, path, test)`, `avg_where!(rows, column)` | its mean |
//! | `select_where!(rows, column, path, test)`, `select_all!(rows, column)` | clones of it, collected |
//!
//! `filter!(path, test)` makes a closure that tests a row.

pub use keyquery_core::compat::*;
pub use keyquery_derive::{Keypaths, QueryBuilder};

#[doc(no_inline)]
pub use crate::prelude::*;
