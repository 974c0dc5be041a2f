//! Finds the files behind a path.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use datafusion::common::tree_node::TreeNodeRecursion;
use datafusion::datasource::listing::{ListingTable, ListingTableUrl};
use datafusion::datasource::source_as_provider;
use datafusion::logical_expr::LogicalPlan;
use datafusion::object_store::{self, ObjectMeta, ObjectStore, ObjectStoreExt};
use futures::{StreamExt, TryStreamExt, stream};
use url::Url;

use crate::{Engine, Error, ErrorKind, Result};

/// How many files are asked about at once.
pub(super) const CONCURRENCY: usize = 16;

/// A file or a folder, on disk or in an object store.
#[derive(Clone)]
pub(super) struct Location {
    pub url: ListingTableUrl,
    pub store: Arc<dyn ObjectStore>,
}

impl Location {
    pub fn parse(engine: &Engine, path: &Path) -> Result<Self> {
        let url = match path.to_str().filter(|text| text.contains("://")) {
            Some(text) => Url::parse(text).ok(),
            None => resolve(path).and_then(|path| Url::from_file_path(path).ok()),
        };
        let invalid = || Error::new(ErrorKind::File, format!("{path:?} is not a path or a URL"));
        Self::new(engine, ListingTableUrl::try_new(url.ok_or_else(invalid)?, None)?)
    }

    fn new(engine: &Engine, url: ListingTableUrl) -> Result<Self> {
        let store = engine.context().runtime_env().object_store(&url);
        let store = store.map_err(|error| Error::new(ErrorKind::File, error.strip_backtrace()))?;
        Ok(Self { url, store })
    }

    /// An error that starts with the file's name.
    pub fn error(&self, kind: ErrorKind, problem: impl Display) -> Error {
        match self.url.get_url().to_file_path() {
            Ok(path) if self.url.scheme() == "file" => {
                Error::new(kind, format!("{}: {problem}", path.display()))
            }
            _ => Error::new(kind, format!("{}: {problem}", self.url)),
        }
    }

    pub fn broken(&self, problem: impl Display) -> Error {
        self.error(ErrorKind::File, problem)
    }

    /// This file, or the files below this folder that have one of the extensions. As Spark does, it
    /// passes over names that start with `.` or `_`.
    pub async fn files(&self, extensions: &[&str]) -> Result<Vec<(Self, ObjectMeta)>> {
        let prefix = self.url.prefix();
        match self.store.head(prefix).await {
            Ok(file) => return Ok(vec![(self.clone(), file)]),
            Err(object_store::Error::NotFound { .. }) => {}
            Err(error) => return Err(self.broken(error)),
        }
        let listed = self.store.list(Some(prefix)).try_collect::<Vec<_>>().await;
        let mut files = listed.map_err(|error| self.broken(error))?;
        files.retain(|file| {
            let mut names = file.location.parts().skip(prefix.parts().count());
            let extension = file.location.extension().unwrap_or_default().to_ascii_lowercase();
            extensions.contains(&&*extension)
                && !names.any(|it| it.as_ref().starts_with(['.', '_']))
        });
        if files.is_empty() {
            return Err(
                self.broken(format!("no such file, nor a folder of .{} files", extensions[0]))
            );
        }
        files.sort_by(|a, b| a.location.cmp(&b.location));
        files.into_iter().map(|file| Ok((self.at(&file)?, file))).collect()
    }

    fn at(&self, file: &ObjectMeta) -> Result<Self> {
        let mut url = self.url.get_url().clone();
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.clear().extend(file.location.parts());
        }
        Ok(Self { url: ListingTableUrl::try_new(url, None)?, store: self.store.clone() })
    }
}

/// The absolute path, without the `..` that an object store refuses. Its end need not exist.
fn resolve(path: &Path) -> Option<std::path::PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let existing = path.ancestors().skip(usize::from(!path.is_dir())).find(|it| it.exists())?;
    Some(existing.canonicalize().ok()?.join(path.strip_prefix(existing).ok()?))
}

/// Fails if a file that the plan scans has gone, which DataFusion would take for an empty folder.
pub(crate) async fn check_presence(engine: &Engine, plan: &LogicalPlan) -> Result<()> {
    let mut urls = Vec::new();
    plan.apply_with_subqueries(|node| {
        if let LogicalPlan::TableScan(scan) = node
            && let Some(table) = source_as_provider(&scan.source)?.downcast_ref::<ListingTable>()
        {
            urls.extend(table.table_paths().iter().cloned());
        }
        Ok(TreeNodeRecursion::Continue)
    })?;
    let check = |url| async {
        let file = Location::new(engine, url)?;
        file.store.head(file.url.prefix()).await.map(drop).map_err(|error| match error {
            object_store::Error::NotFound { .. } => file.broken("the file is no longer there"),
            error => file.broken(error),
        })
    };
    stream::iter(urls).map(check).buffered(CONCURRENCY).try_collect().await
}
