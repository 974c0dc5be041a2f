//! Failed batches and the cap on rows.

use std::error::Error;

use keyquery::lookup::LookupError;

use super::*;

#[tokio::test]
async fn a_failed_batch_names_its_keys_and_stops_the_load() {
    let (lookup, calls) = users();
    let failed = lookup.batch_size(2).load_keys([1, 2, 3, BROKEN, 5, 6]).await.unwrap_err();
    assert_eq!(calls.take(), [[1, 2], [3, BROKEN]]);
    assert_eq!(failed.to_string(), "could not fetch the keys [3, 666]: the directory is down");
    let LookupError::Fetch { keys, error, .. } = failed else { panic!("{failed}") };
    assert_eq!((keys, error), (vec![3, BROKEN], Outage));
}

#[tokio::test]
async fn a_failure_does_not_wait_for_a_slower_batch() {
    let lookup = Lookup::new(User::id(), |ids: Vec<u32>| async move {
        if ids == [1] {
            std::future::pending::<()>().await;
        }
        directory(&ids)
    });
    let failed = lookup.batch_size(1).concurrency(2).load_keys([1, BROKEN]).await.unwrap_err();
    assert!(matches!(failed, LookupError::Fetch { keys, .. } if keys == [BROKEN]));
}

#[test]
fn any_printable_error_passes_through_a_question_mark() {
    fn load() -> Result<usize, Box<dyn Error + Send + Sync>> {
        let lookup = BlockingLookup::new(User::id(), |_| Err::<Vec<User>, _>("timed out"));
        Ok(lookup.load_keys(1..=8)?.len())
    }
    let message = "could not fetch the keys [1, 2, 3, 4, 5] and 3 more: timed out";
    assert_eq!(load().unwrap_err().to_string(), message);
}

#[test]
fn a_batch_that_fails_on_a_thread_names_its_keys() {
    let lookup = BlockingLookup::new(User::id(), |ids| directory(&ids));
    let failed = lookup.batch_size(2).concurrency(2).load_keys([1, 2, BROKEN]).unwrap_err();
    assert!(matches!(failed, LookupError::Fetch { keys, .. } if keys == [BROKEN]));
}

#[test]
#[should_panic(expected = "no user 2")]
fn a_panic_on_a_thread_reaches_the_caller() {
    let lookup = BlockingLookup::new(User::id(), |ids: Vec<u32>| {
        assert!(ids != [2], "no user 2");
        directory(&ids)
    });
    let _ = lookup.batch_size(1).concurrency(2).load_keys([1, 2, 3]);
}

#[tokio::test]
async fn the_cap_stops_a_load_at_the_batch_that_passes_it() {
    let (lookup, calls) = users();
    let lookup = lookup.batch_size(2).max_rows(4);
    assert_eq!(lookup.load_keys(0..4).await.unwrap().len(), 4);
    calls.take();
    let failed = lookup.load_keys(0..50).await.unwrap_err();
    assert!(matches!(failed, LookupError::TooManyRows { limit: 4, .. }));
    assert_eq!(calls.take().len(), 3);
}

#[test]
fn there_is_a_cap_by_default_and_stray_rows_count() {
    let lookup = BlockingLookup::new(itself(), |_: Vec<u8>| Ok::<_, Outage>(vec![0_u8; 1_000_001]));
    let message = "a lookup received more rows than its `max_rows` of 1000000";
    assert_eq!(lookup.load_keys([1]).unwrap_err().to_string(), message);
}
