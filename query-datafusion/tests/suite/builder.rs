//! The builder on a dataset, against the same steps in memory.

use chrono::NaiveDate;
use futures::{StreamExt, TryStreamExt};
use keyquery::{QueryErrorKind, prelude::*};
use keyquery_datafusion::{Dataset, Engine, ErrorKind};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::shipments::{Depot, Shipment as S, Speed, in_parquet, shipments, shown, shown_sorted};

/// Runs steps on a dataset and on its rows, and compares what `$show` makes of the results.
macro_rules! agree {
    ($show:ident, $dataset:expr, $rows:expr, $($steps:tt)*) => {
        assert_eq!(
            $show(&$dataset.lazy_query()$($steps)*.await.unwrap()),
            $show(&$rows.lazy_query()$($steps)*),
            stringify!($($steps)*)
        )
    };
}

#[tokio::test]
async fn on_the_local_engine() {
    check(&Engine::local()).await;
}

pub async fn check(engine: &Engine) {
    let folder = tempfile::tempdir().unwrap();
    let rows = shipments(300);
    let files = in_parquet(engine, &rows, folder.path()).await;
    for dataset in [&files, &engine.rows(&rows).unwrap()] {
        agree!(shown, dataset, rows, .order_by(S::id()).all());
        conditions(dataset, &rows).await;
    }
    orders(&files, &rows).await;
    aggregates(&files, &rows).await;
    aggregates(&engine.rows(&[]).unwrap(), &[]).await;
    overflow(engine).await;
}

async fn conditions(dataset: &Dataset<S>, rows: &[S]) {
    // A row can fail a condition or leave it unknown, so the negation is counted too.
    macro_rules! conditions {
        ($($condition:expr),*) => {
            agree!(shown, dataset, rows, .filter(S::id().ge(1)).agg(($(
                (count().filter($condition), count().filter($condition.not())),
            )*)))
        };
    }
    let day = NaiveDate::from_ymd_opt(1970, 1, 3).unwrap();
    let (row, weight, speed) = (&rows[7], S::weight(), S::speed());
    conditions!(
        weight.gt(1.0),
        weight.ne(8.0),
        weight.eq(f64::NAN),
        weight.is_in([-0.0, f64::NAN])
    );
    conditions!(S::rating().eq(4.1), S::balance().gt(1 << 53), S::boxes().between(10, 200));
    conditions!(S::balance().eq(None::<i64>), S::balance().is_in([Some(3), None]));
    conditions!(S::balance().is_in::<_, i64>([0_i64; 0]), S::balance().between(None::<i64>, 0));
    conditions!(
        S::fragile().eq(true).or(weight.is_null()),
        S::note().is_not_null().and(weight.le(0.0))
    );
    conditions!(
        S::city().lt("a"),
        S::city().like("_sl%"),
        S::city().ilike("ZÜ%"),
        S::note().eq("")
    );
    conditions!(S::city().contains("%"), S::city().starts_with("a_"), S::city().ends_with("!"));
    conditions!(S::city().contains("\\"), S::city().like("a#%b").escape('#'), S::zone().gt('z'));
    conditions!(
        speed.eq(Speed::Slow),
        speed.lt(Speed::Express),
        speed.between(Speed::Usual, Speed::Express)
    );
    conditions!(S::depot().ge(Depot(15)), S::price().gt(1), S::price().eq(Decimal::new(199900, 4)));
    conditions!(S::sent().le(day), S::opens().lt(row.opens), S::scanned().ge(row.scanned));
    conditions!(S::loaded().lt(row.scanned.naive_utc()), speed.is_in([Speed::Usual, Speed::Slow]));
    agree!(shown_sorted, dataset, rows, .filter(weight.gt(1.0).not()).select(S::id()).all());
    agree!(shown, dataset, rows, .filter(weight.ne(2.25)).filter(S::city().eq("Oslo")).count());
}

async fn orders(dataset: &Dataset<S>, rows: &[S]) {
    let id = S::id();
    agree!(shown, dataset, rows, .order_by((S::weight().desc(), id)).select(id).all());
    agree!(shown, dataset, rows, .order_by(S::speed().nulls_first()).then_by(id.desc()).select((id, id)).all());
    agree!(shown, dataset, rows, .order_by(id).order_by_desc((S::city(), S::zone())).select(id).all());
    agree!(shown, dataset, rows, .order_by((S::price(), id)).skip(20).limit(50).filter(id.gt(99)).all());
    agree!(shown, dataset, rows, .order_by(S::scanned()).limit(usize::MAX).skip(290).limit(1 << 50).all());
    agree!(shown, dataset, rows, .order_by(id).skip(usize::MAX).limit(usize::MAX).all());
    agree!(shown, dataset, rows, .limit(0).count());
    agree!(shown, dataset, rows, .order_by(id.desc()).first());
    agree!(shown, dataset, rows, .order_by(id).page(2, 7));
    agree!(shown, dataset, rows, .select(S::speed()).filter(itself().ne(Speed::Slow)).order_by(itself()).all());
}

async fn aggregates(dataset: &Dataset<S>, rows: &[S]) {
    let (id, boxes, weight, speed) = (S::id(), S::boxes(), S::weight(), S::speed());
    agree!(shown, dataset, rows, .agg((count(), count_values(weight), count_distinct(weight), sum(boxes))));
    agree!(shown, dataset, rows, .agg((min(weight), max(weight), min(speed), max(speed), max(S::zone()))));
    agree!(shown, dataset, rows, .agg((sum(S::price()), min(S::depot()), max(S::opens()), min(S::sent()))));
    agree!(shown, dataset, rows, .agg((avg(boxes), median(id), quantile(boxes, 0.25), checked_sum(id))));
    agree!(shown, dataset, rows, .order_by(id.desc()).agg(list(speed).filter(boxes.lt(30))));
    agree!(shown, dataset, rows, .sum(S::balance()));
    agree!(shown_sorted, dataset, rows, .group_by(weight).agg((count(), max(S::city()))).all());
    agree!(shown_sorted, dataset, rows, .group_by((speed, S::fragile())).min(weight).all());
    agree!(shown_sorted, dataset, rows, .group_by((S::depot(), S::price())).sum(boxes).all());
    agree!(shown, dataset, rows, .group_by(speed).count()
        .filter(right(itself()).gt(55)).order_by(left(itself()).desc()).all());

    let spread = dataset.lazy_query().agg((variance(boxes), stddev(boxes))).await.unwrap();
    let expected = rows.query().agg((variance(boxes), stddev(boxes)));
    assert_eq!(format!("{spread:.6?}"), format!("{expected:.6?}"));
}

#[derive(Keypath, Serialize, Deserialize)]
struct Counter {
    hits: u64,
}

async fn overflow(engine: &Engine) {
    let counters = engine.rows(&[u64::MAX, 1].map(|hits| Counter { hits })).unwrap();
    let error = counters.lazy_query().sum(Counter::hits()).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Query(QueryErrorKind::Overflow));
    assert!(error.to_string().contains("hits"), "{error}");
    assert_eq!(counters.lazy_query().checked_sum(Counter::hits()).await.unwrap(), None);
}

#[tokio::test]
async fn what_has_no_column_is_refused() {
    let dataset = Engine::local().rows(&shipments(3)).unwrap();
    let skipped =
        dataset.lazy_query().select(S::cached()).order_by(itself()).all().await.unwrap_err();
    assert_eq!(skipped.kind(), ErrorKind::Unsupported);
    assert!(skipped.to_string().contains("serde skips"), "{skipped}");
    let pairs = dataset.lazy_query().select((S::id(), S::boxes())).order_by(itself());
    assert_eq!(pairs.all().await.unwrap_err().kind(), ErrorKind::Unsupported);
}

#[tokio::test]
async fn filters_and_columns_reach_the_scan() {
    let folder = tempfile::tempdir().unwrap();
    let dataset = in_parquet(&Engine::local(), &shipments(30), folder.path()).await;
    let plan =
        dataset.lazy_query().filter(S::id().gt(20)).select(S::boxes()).explain().await.unwrap();
    let scan = plan.lines().last().unwrap();
    assert!(
        scan.contains("projection=[Id, Boxes]") && scan.contains("predicate=Id@0 > 20"),
        "{plan}"
    );
}

#[tokio::test]
async fn a_stream_gives_the_rows_and_frees_the_engine_when_dropped() {
    let engine = Engine::local().with_memory_limit(256 << 20);
    let counters: Vec<_> = (0..50_000).map(|hits| Counter { hits }).collect();
    let sorted = engine
        .rows(&counters)
        .unwrap()
        .lazy_query()
        .select(Counter::hits())
        .order_by_desc(itself());
    let all: Vec<u64> = sorted.clone().stream().try_collect().await.unwrap();
    assert!(all.into_iter().eq((0..50_000).rev()));

    let pool = engine.context().runtime_env().memory_pool.clone();
    let mut stream = sorted.stream();
    assert_eq!(stream.next().await.unwrap().unwrap(), 49_999);
    assert!(pool.reserved() > 0);
    drop(stream);
    for _ in 0..100 {
        tokio::task::yield_now().await;
    }
    assert_eq!(pool.reserved(), 0);
}
