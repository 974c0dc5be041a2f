//! Why an engine has no answer.

use std::fmt;
use std::sync::Arc;

use datafusion::arrow::error::ArrowError;
use datafusion::error::DataFusionError;
use keyquery::QueryErrorKind;

/// A value, or the [`Error`] that prevented it.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure to reach an engine, to open or write a file, or to run a query.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    source: Option<Arc<DataFusionError>>,
}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The scheduler or an executor could not be reached.
    Connection,
    /// A file is missing, broken, or cannot be written.
    File,
    /// A column or a value does not fit its field.
    Schema,
    /// The engine cannot hold this type, or cannot answer this query by the value rules.
    Unsupported,
    /// The query needs more memory than the limit allows, even with spilling.
    MemoryLimit,
    /// The query failed as it would in memory, for example by an overflow.
    Query(QueryErrorKind),
    /// Any other failure of DataFusion or Ballista.
    Engine,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), source: None }
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// A cluster passes on only the text of an error, so the text has to tell the cause.
const MARKERS: &[(ErrorKind, &[&str])] = &[
    (ErrorKind::MemoryLimit, &["Resources exhausted", "ResourcesExhausted"]),
    (ErrorKind::Query(QueryErrorKind::DivisionByZero), &["Divide by zero", "DivideByZero"]),
    (
        ErrorKind::Query(QueryErrorKind::Overflow),
        &["Arithmetic overflow", "ArithmeticOverflow", "Can't cast value", "too large to store"],
    ),
    (
        ErrorKind::File,
        &["Parquet error", "ParquetError", "Csv error", "CsvError", "Object Store", "ObjectStore"],
    ),
    (
        ErrorKind::Connection,
        &["tonic::transport", "transport error", "Unavailable", "Stream closed"],
    ),
];

fn classify(error: &DataFusionError) -> (ErrorKind, String) {
    if let DataFusionError::NotImplemented(message) = error.find_root() {
        return (ErrorKind::Unsupported, message.clone());
    }
    let message = error.strip_backtrace();
    if let Some((kind, message)) = crate::rules::failure(&message) {
        return (ErrorKind::Query(kind), message);
    }
    let marked = MARKERS.iter().find(|(_, markers)| markers.iter().any(|it| message.contains(it)));
    match marked.map_or(ErrorKind::Engine, |(kind, _)| *kind) {
        kind @ ErrorKind::MemoryLimit => {
            (kind, format!("the query does not fit in the engine's memory limit: {message}"))
        }
        kind @ ErrorKind::Connection => (kind, format!("cannot reach the cluster: {message}")),
        kind => (kind, message),
    }
}

impl From<DataFusionError> for Error {
    fn from(error: DataFusionError) -> Self {
        let (kind, message) = classify(&error);
        Self { kind, message, source: Some(Arc::new(error)) }
    }
}

impl From<ArrowError> for Error {
    fn from(error: ArrowError) -> Self {
        DataFusionError::from(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The source is left out, as the message repeats it.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.kind, self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_deref().map(|source| source as _)
    }
}
