//! What is wrong with a file, and where.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// A fault in a file, with its line and column if it has them.
#[derive(Debug)]
pub struct LoadError {
    file: PathBuf,
    place: String,
    problem: String,
}

impl LoadError {
    pub(crate) fn new(file: &Path, place: String, problem: impl Display) -> Self {
        Self { file: file.to_owned(), place, problem: problem.to_string() }
    }
}

impl Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}: {}", self.file.display(), self.place, self.problem)
    }
}

impl std::error::Error for LoadError {}
