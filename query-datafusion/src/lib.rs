//! Queries on files and clusters.
