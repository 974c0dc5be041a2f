//! A type that orders otherwise than the value that it stores is refused, not sorted wrongly.

use std::cmp::{Ordering, Reverse};

use chrono::NaiveDate;
use keyquery::prelude::*;
use keyquery_datafusion::{Engine, ErrorKind::Unsupported};
use serde::{Deserialize, Serialize};

use crate::parquet::assert_error;

/// It ignores letter case.
#[derive(Serialize, Deserialize, Clone, Debug, PartialEq, Eq)]
struct Title(String);

impl Ord for Title {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0.to_lowercase(), &self.0).cmp(&(other.0.to_lowercase(), &other.0))
    }
}

impl PartialOrd for Title {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Serialize, Deserialize, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Priority(Reverse<u8>);

impl std::str::FromStr for Priority {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(|number| Self(Reverse(number)))
    }
}

#[derive(Serialize, Deserialize, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Latest(Reverse<NaiveDate>);

#[derive(Keypath, Serialize, Deserialize)]
struct Task {
    id: u32,
    title: Title,
    #[keypath(runtime)]
    priority: Priority,
    due: Option<Latest>,
}

#[tokio::test]
async fn a_sort_or_a_bound_is_refused() {
    let (engine, priority) = (Engine::local(), Priority(Reverse(7)));
    let task = Task { id: 1, title: Title("a".into()), priority: priority.clone(), due: None };
    let tasks = engine.rows(&[task]).unwrap();
    let with = |request| tasks.lazy_query().apply(&Spec::parse(request).unwrap()).count();
    for outcome in [
        query!(ON engine SELECT t.id FROM tasks t ORDER BY t.title).count().await,
        query!(ON engine SELECT t.id FROM tasks t ORDER BY t.due).count().await,
        tasks.lazy_query().order_by(Task::title()).count().await,
        tasks.lazy_query().filter(Task::priority().lt(priority.clone())).count().await,
        tasks.lazy_query().group_by(Task::id()).max(Task::due()).count().await,
        with("order=priority").await,
        with("priority=lt.90").await,
    ] {
        assert_error(outcome, Unsupported, &["another order"]);
    }
    assert_eq!(tasks.lazy_query().filter(Task::priority().eq(priority)).count().await.unwrap(), 1);
    assert_eq!(query!(ON engine SELECT t FROM tasks t WHERE t.id > 0).count().await.unwrap(), 1);
}
