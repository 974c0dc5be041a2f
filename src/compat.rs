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

pub use keyquery_core::compat::*;
pub use keyquery_derive::{Keypaths, QueryBuilder};

#[doc(no_inline)]
pub use crate::prelude::*;
