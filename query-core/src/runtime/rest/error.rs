//! PostgREST's errors, with its codes and PostgreSQL's.

use std::fmt;

use super::response::Response;
use crate::runtime::error::{ErrorKind, SpecError, excerpt};
use crate::runtime::json::Json;

/// Why a request was refused. `Response::from` gives the answer, whose body is PostgREST's JSON
/// object of `code`, `details`, `hint` and `message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RequestError {
    status: u16,
    code: &'static str,
    message: String,
    details: Option<String>,
    hint: Option<String>,
    /// Whether the request was `HEAD`.
    headers_only: bool,
}

const METHOD_NOT_ALLOWED: u16 = 405;

impl RequestError {
    fn new(status: u16, code: &'static str, message: impl Into<String>) -> Self {
        Self {
            status,
            code,
            message: message.into(),
            details: None,
            hint: None,
            headers_only: false,
        }
    }

    /// The 404 for a path that names no table. Clients take one with an empty body for success.
    pub fn unknown_table(name: &str) -> Self {
        Self::new(404, "PGRST205", format!("there is no table `{}`", excerpt(name)))
    }

    pub(super) fn answering(self, headers_only: bool) -> Self {
        Self { headers_only, ..self }
    }

    pub(super) fn method(method: &str) -> Self {
        let message = format!("expected the method GET or HEAD, found `{}`", excerpt(method));
        Self::new(METHOD_NOT_ALLOWED, "PGRST117", message)
    }

    pub(super) fn media_type() -> Self {
        let message = "expected `Accept` to allow application/json, \
                       application/vnd.pgrst.object+json or text/csv";
        Self::new(406, "PGRST107", message)
    }

    pub(super) fn not_one_row(rows: usize) -> Self {
        let details = Some(format!("The result contains {rows} rows"));
        Self { details, ..Self::new(406, "PGRST116", "expected one row, for a single JSON object") }
    }

    pub(super) fn range(details: String) -> Self {
        Self {
            details: Some(details),
            ..Self::new(416, "PGRST103", "the range cannot be satisfied")
        }
    }
}

impl From<SpecError> for RequestError {
    fn from(error: SpecError) -> Self {
        let (status, code) = match error.kind() {
            ErrorKind::Syntax => (400, "PGRST100"),
            ErrorKind::UnknownField => (400, "42703"),
            ErrorKind::InvalidValue => (400, "22P02"),
            ErrorKind::Unsupported => (404, "42883"),
            ErrorKind::LimitExceeded => (400, "54000"),
        };
        let hint = error.nearest_field().map(|field| format!("Perhaps you meant `{field}`."));
        Self { hint, ..Self::new(status, code, error.to_string()) }
    }
}

impl From<RequestError> for Response {
    fn from(error: RequestError) -> Self {
        let members = [
            ("code", Some(error.code.to_owned())),
            ("details", error.details),
            ("hint", error.hint),
            ("message", Some(error.message)),
        ];
        let members = members.map(|(key, text)| (key.into(), text.map_or(Json::Null, Json::Text)));
        let body = Json::Object(members.into()).to_string();
        let mut response = Self::new(error.status, "application/json", body);
        if error.status == METHOD_NOT_ALLOWED {
            response.headers.push(("allow", "GET, HEAD".into()));
        }
        if error.headers_only {
            response.body.clear();
        }
        response
    }
}

impl fmt::Display for RequestError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for RequestError {}
