//! Enriching a stream.

use futures_util::{FutureExt, StreamExt, TryStreamExt, stream};
use keyquery::lookup::LookupError;

use super::*;

#[tokio::test]
async fn rows_keep_their_order_when_later_calls_finish_first() {
    let (overlap, calls) = (&Overlap::default(), &Calls::default());
    let lookup = Lookup::new(User::id(), |ids: Vec<u32>| async move {
        calls.record(&ids);
        overlap.enter();
        pause(30 - ids[0]).await;
        overlap.leave();
        directory(&ids)
    });
    let lookup = lookup.batch_size(4).concurrency(3);
    let rows = lookup.enrich(stream::iter(orders(0..30)), Order::user_id(), |order, users| {
        (order.id, users.first().cloned())
    });
    let expected: Vec<_> = (0..30).map(|id| (id as usize, Some(user(id)))).collect();
    assert_eq!(rows.try_collect::<Vec<_>>().await.unwrap(), expected);
    assert_eq!((calls.take().len(), overlap.peak()), (8, 3));
}

#[tokio::test]
async fn a_quiet_input_holds_nothing_back() {
    let (lookup, calls) = users();
    let (sender, mut receiver) = tokio::sync::mpsc::unbounded_channel();
    let input = stream::poll_fn(move |context| receiver.poll_recv(context));
    let mut names = lookup.enrich(input, itself(), |_: u32, users| users.first().cloned());

    assert!(names.next().now_or_never().is_none());
    for burst in [vec![1, 2], vec![3]] {
        burst.iter().for_each(|&id| sender.send(id).unwrap());
        for &id in &burst {
            assert_eq!(names.next().await, Some(Ok(Some(user(id)))));
        }
        assert!(names.next().now_or_never().is_none());
        assert_eq!(calls.take(), [burst]);
    }
    drop(sender);
    assert_eq!(names.next().await, None);
}

#[tokio::test]
async fn an_endless_input_is_read_a_bounded_way_ahead() {
    for (batch, runs, most) in [(10, 3, 30), (usize::MAX, 1, 65_536)] {
        let read = AtomicUsize::new(0);
        let input = stream::repeat_with(|| read.fetch_add(1, SeqCst) as u32 % 50);
        let lookup = users().0.batch_size(batch).concurrency(runs);
        let mut rows = lookup.enrich(input, itself(), |_, users| users.len());
        for yielded in 0..200 {
            assert_eq!(rows.next().await, Some(Ok(1)));
            assert!(read.load(SeqCst) - yielded <= most);
        }
    }
}

#[tokio::test]
async fn many_keys_per_row_stay_within_the_batch_size_and_concurrency() {
    let overlap = &Overlap::default();
    let lookup = Lookup::new(User::id(), |ids: Vec<u32>| async move {
        assert!(ids.len() <= 2);
        overlap.enter();
        pause(3).await;
        overlap.leave();
        directory(&ids)
    });
    let input = stream::iter((0..8).map(|n| Vec::from_iter(n * 5..n * 5 + 5)));
    let lookup = lookup.batch_size(2).concurrency(2);
    let counts = lookup.enrich(input, itself::<Vec<u32>>().each(), |_, users| users.len());
    assert_eq!(counts.try_collect::<Vec<_>>().await.unwrap(), [5; 8]);
    assert_eq!(overlap.peak(), 2);
}

#[tokio::test]
async fn a_failed_run_hands_its_rows_back_and_the_stream_goes_on() {
    let input = orders([1, 2, 3, BROKEN, 5]);
    let lookup = users().0.batch_size(2).concurrency(2);
    let mut ids = lookup.enrich(stream::iter(input.clone()), Order::user_id(), |order, _| order.id);
    assert_eq!((ids.next().await, ids.next().await), (Some(Ok(0)), Some(Ok(1))));
    let (rows, error) = ids.next().await.unwrap().unwrap_err().into_parts();
    assert_eq!(rows, input[2..4]);
    assert!(matches!(error, LookupError::Fetch { keys, .. } if keys == [3, BROKEN]));
    assert_eq!((ids.next().await, ids.next().await), (Some(Ok(4)), None));
}
