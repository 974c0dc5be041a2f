//! What to send back.

/// A status, headers and a body, to copy into a web framework's own response.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Response {
    pub(super) status: u16,
    pub(super) headers: Vec<(&'static str, String)>,
    pub(super) body: String,
}

impl Response {
    pub(super) fn new(status: u16, media_type: &str, body: String) -> Self {
        let headers = vec![
            ("content-type", format!("{media_type}; charset=utf-8")),
            ("content-length", body.len().to_string()),
        ];
        Self { status, headers, body }
    }

    /// The HTTP status code.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// Each header's name, in lower case, and its value, in visible ASCII.
    pub fn headers(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.headers.iter().map(|(name, value)| (*name, value.as_str()))
    }

    /// The value of the header with this name, in any letter case.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }

    /// The body. It is empty in an answer to `HEAD`.
    pub fn into_body(self) -> String {
        self.body
    }
}
