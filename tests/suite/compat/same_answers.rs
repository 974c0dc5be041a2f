//! One program, compiled against rust-queries-builder and against `compat`.

macro_rules! program {
    () => {
        use std::collections::BTreeMap;
        use std::sync::{Arc, RwLock};
        use std::time::{Duration, SystemTime, UNIX_EPOCH};

        #[derive(Clone, Debug, Keypath)]
        pub struct Item {
            id: i64,
            shelf: i64,
            price: f64,
            millis: i64,
            made: SystemTime,
        }

        fn items(seed: u64) -> Vec<Item> {
            let mut rng = fastrand::Rng::with_seed(seed);
            let len = rng.i64(0..30);
            let item = |id| Item {
                id,
                shelf: rng.i64(0..12),
                price: f64::from(rng.u8(..20)) / 4.0,
                millis: rng.i64(-9..9),
                made: at(rng.u64(0..9)),
            };
            (0..len).map(item).collect()
        }

        fn at(seconds: u64) -> SystemTime {
            UNIX_EPOCH + Duration::from_secs(seconds)
        }

        pub fn answers(seed: u64) -> BTreeMap<&'static str, String> {
            let items = items(seed);
            let store: Vec<_> = items.iter().map(|i| Arc::new(RwLock::new(i.clone()))).collect();
            let eager = || items.query().where_(Item::shelf(), |&shelf| shelf < 9);
            let lazy = || LazyQuery::new(&items).where_(Item::shelf(), |&shelf| shelf < 9);
            let locked = || store.lock_query().where_(Item::shelf(), |&shelf| shelf < 9);
            let lock_lazy = || store.lock_lazy_query().where_(Item::shelf(), |&shelf| shelf < 9);
            let join = LockJoinQuery::new(store.iter().collect(), store.iter().collect());
            let mut answers = BTreeMap::new();
            record!(answers;
                eager().order_by_float(Item::price()),
                eager().order_by_float_desc(Item::price()),
                eager().order_by_timestamp(Item::millis()),
                eager().order_by_timestamp_desc(Item::millis()),
                locked().order_by_float(Item::price()),
                lock_lazy().order_by_float_desc(Item::price()),
                (eager().min_float(Item::price()), eager().max_float(Item::price())),
                (locked().min_float(Item::price()), lock_lazy().max_float(Item::price())),
                (lazy().min_by(Item::id()), lazy().max_by(Item::id())),
                (lazy().min_by_float(Item::price()), lazy().max_by_float(Item::price())),
                (lazy().sum_by(Item::price()), lazy().avg_by(Item::price())),
                timestamps!(eager), timestamps!(lazy), timestamps!(locked), timestamps!(lock_lazy),
                eager().where_after_systemtime(Item::made(), at(4)).all(),
                lazy().where_before_systemtime(Item::made(), at(4)).collect(),
                lock_lazy().where_between_systemtime(Item::made(), at(2), at(5)).collect(),
                LazyQuery::new(&items).skip_lazy(2).take_lazy(5).collect(),
                lock_lazy().skip_lazy(1).take_lazy(3).collect::<Vec<_>>(),
                lazy().select_lazy(Item::price()).take(4).collect::<Vec<_>>(),
                lazy().map_items(|item| item.id * 2).sum::<i64>(),
                (lazy().any(), lock_lazy().any()),
                lock_lazy().count_where(Item::price(), |&price| price > 2.0),
                lazy().and(Item::price(), |&p| p > 2.0).or(Item::shelf(), |&s| s == 11).collect(),
                lazy().or(Item::price(), |&p| p > 4.0).or(Item::id(), |&id| id == 3).count(),
                LazyQuery::new(&items).or(Item::id(), |&id| id == 3).count(),
                join.inner_join(Item::id(), Item::shelf(), |a, b| (a.id, b.id)),
                join.left_join(Item::id(), Item::shelf(), |a, b| (a.id, b.map(|b| b.id))),
                sorted(join.right_join(Item::shelf(), Item::id(), |a, b| (a.map(|a| a.id), b.id))),
                join.cross_join(|a, b| a.id - b.id),
                store.lock_iter().filter_locked(|i| i.price > 2.0).map_locked(|i| i.id).max(),
                store.lock_iter().count_locked(|item| item.shelf == 1),
                store.lock_iter().any_locked(|item| item.shelf == 1),
                store.lock_iter().skip(1).take(3).collect_cloned(),
                store.lock_iter().find_locked(|i| i.shelf == 1).map(|row| row.map(|i| i.id)),
                collect_lazy!(&items),
                lazy_query!(&items).count(),
                filter_collect!(&items, Item::price(), |&price| price > 2.0),
                count_where!(&items, Item::price(), |&price| price > 2.0),
                find_first!(&items, Item::price(), |&price| price > 2.0),
                exists_where!(&items, Item::price(), |&price| price > 4.5),
                paginate!(&items, page: 2, size: 4),
                sum_where!(&items, Item::price()),
                sum_where!(&items, Item::id(), Item::price(), |&price| price > 2.0),
                avg_where!(&items, Item::price()),
                avg_where!(&items, Item::price(), Item::id(), |&id| id > 5),
                sorted::<i64>(select_all!(&items, Item::shelf())),
                sorted::<i64>(select_where!(&items, Item::id(), Item::shelf(), |&s| s > 5)),
                datetime::is_between_systemtime(&at(seed % 7), &at(2), &at(4)),
                datetime::is_within_duration_systemtime(&at(seed), Duration::from_secs(60)),
                datetime::subtract_duration_systemtime(&at(seed), Duration::from_secs(1)),
            );
            answers
        }

        fn sorted<T: Ord>(mut rows: Vec<T>) -> Vec<T> {
            rows.sort();
            rows
        }
    };
}

macro_rules! record {
    ($answers:ident; $($question:expr,)*) => {
        $($answers.insert(stringify!($question), format!("{:?}", $question));)*
    };
}

macro_rules! timestamps {
    ($query:ident) => {
        (
            $query().min_timestamp(Item::millis()),
            $query().max_timestamp(Item::millis()),
            $query().avg_timestamp(Item::millis()),
            $query().sum_timestamp(Item::millis()),
            $query().count_timestamp(Item::millis()),
            $query().where_after_timestamp(Item::millis(), -2).count(),
            $query().where_before_timestamp(Item::millis(), 3).count(),
            $query().where_between_timestamp(Item::millis(), -2, 3).count(),
        )
    };
}

mod theirs {
    use rust_queries_builder::*;
    program!();
}

mod ours {
    use keyquery::compat::*;
    program!();
}

#[test]
fn both_crates_give_the_same_answers() {
    for seed in 0..100 {
        let theirs = theirs::answers(seed);
        for (question, ours) in ours::answers(seed) {
            assert_eq!(ours, theirs[question], "{question} with seed {seed}");
        }
    }
}
