//! Saving and loading a table.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use keyquery::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Deserializer;

use super::item::{Item, indexed, shown};
use super::queries::assert_indexes_agree;

#[derive(Keypath, Serialize, Deserialize, Clone, Debug, PartialEq)]
struct User {
    id: u32,
    email: Option<String>,
    tags: Vec<String>,
}

/// The saved form is a format: this file has to load, and to be written, in every later version.
const VERSION_1: &str = include_str!("version-1.json");

fn users() -> Table<User, u32> {
    let mut users = Table::new(User::id()).unique_index(User::email());
    users.load(&mut Deserializer::from_str(VERSION_1)).unwrap();
    users
}

#[test]
fn the_first_saved_form_loads_and_is_written_again() {
    let users = users();
    assert_eq!(users.query().select(User::id()), [7, 2]);
    assert_eq!(users[&7].tags, ["admin"]);
    assert_eq!(serde_json::to_string(&users).unwrap(), VERSION_1.trim_end());
}

#[test]
fn a_bad_file_is_an_error_and_changes_nothing() {
    let row = |id, email| format!(r#"{{"id":{id},"email":"{email}","tags":[]}}"#);
    let cases = [
        (format!("[{},{}]", row(1, "a"), row(1, "b")), "row 2 has the same key"),
        (format!("[{},{},{}]", row(1, "a"), row(2, "b"), row(3, "a")), "unique index `email`"),
        (format!("[{},", row(1, "a")), "EOF"),
        (row(1, "a"), "expected a sequence"),
    ];
    let mut users = users().track_changes();
    let view = users.live().agg(sum(User::id()));
    for (text, message) in cases {
        let error = users.load(&mut Deserializer::from_str(&text)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
        assert_eq!(serde_json::to_string(&users).unwrap(), VERSION_1.trim_end());
        assert_eq!((view.get(&users), users[&2].id, users.contains_key(&1)), (9, 2, false));
        assert!(users.commit().is_empty());
    }
}

#[test]
fn a_panic_in_a_view_leaves_the_old_rows() {
    let mut users = users();
    let view = users.live().filter(|user: &User| 14 / user.id > 2).rows();
    let mut zero = Deserializer::from_str(r#"[{"id":0,"email":null,"tags":[]}]"#);
    assert!(catch_unwind(AssertUnwindSafe(|| users.load(&mut zero))).is_err());
    assert_eq!((users.len(), view.all(&users)), (2, vec![&users[&2]]));
}

#[test]
fn loading_replaces_the_rows_and_can_be_rolled_back() {
    let mut rng = Rng::with_seed(1);
    for tracked in [false, true] {
        let mut table = if tracked { indexed().track_changes() } else { indexed() };
        let view = table.live().agg(sum(Item::id()));
        let mut committed = Vec::new();
        for _ in 0..40 {
            // JSON has no NaN or infinity.
            let finite = |id| Item { price: f64::from(id), rating: None, ..Item::numbered(id) };
            let mut rows: Vec<_> = (0..rng.u32(..80)).filter(|_| rng.bool()).map(finite).collect();
            rng.shuffle(&mut rows);
            table.load(serde_json::to_value(&rows).unwrap()).unwrap();
            match rng.u8(..3) {
                0 if tracked => {
                    let changes = table.commit();
                    assert_eq!(changes.inserted.len() + changes.updated.len(), rows.len());
                    assert_eq!(changes.removed.len() + changes.updated.len(), committed.len());
                    committed = rows.clone();
                }
                1 if tracked => {
                    table.rollback();
                    rows = committed.clone();
                }
                _ => {}
            }
            assert_eq!(shown(table.iter()), shown(&rows));
            assert_eq!(view.get(&table), rows.iter().map(|row| u64::from(row.id)).sum::<u64>());
            assert_indexes_agree(&table, &rows, 80, &mut rng);
        }
    }
}
