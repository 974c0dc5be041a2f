//! Answers `GET` and `HEAD` as PostgREST does, so that its clients work. It suits any web
//! framework: a [`ReadRequest`] is made of strings, and so is a [`Response`].
//!
//! ```
//! use keyquery::prelude::*;
//! use keyquery::runtime::Options;
//! use keyquery::runtime::rest::ReadRequest;
//!
//! #[derive(Keypath)]
//! struct Film { #[keypath(runtime)] year: u16, budget: u32 }
//!
//! let films: Vec<Film> = (1990..2000).map(|year| Film { year, budget: 1 }).collect();
//! let (query, headers) = ("year=gt.1996&limit=2", [("Prefer", "count=exact")]);
//! let request = ReadRequest::<Film>::parse("GET", query, headers, &Options::new())?;
//! let response = request.respond(&films.query().apply_page(request.spec()));
//! assert_eq!((response.status(), response.header("content-range")), (206, Some("0-1/3")));
//! assert_eq!(response.into_body(), r#"[{"year":1997},{"year":1998}]"#);
//! # Ok::<(), keyquery::runtime::rest::RequestError>(())
//! ```

mod body;
mod error;
mod headers;
mod request;
mod response;

pub use error::RequestError;
pub use request::ReadRequest;
pub use response::Response;
