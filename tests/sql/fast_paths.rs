//! Tables large enough for batches, samples, key filters and shards, against plain loops.

use std::collections::HashMap;
use std::hash::Hash;

use fastrand::Rng;
use keyquery::prelude::*;

struct Row {
    id: u32,
    key: i64,
    maybe: Option<i64>,
    text: String,
    /// From 0 to 99.
    dice: u8,
    /// Its sums depend on the order of adding.
    amount: f64,
}

/// Gives the key of the row at a position, in a table of some length.
type Keys = fn(&mut Rng, i64, i64) -> i64;

/// Each leads to another kind of index.
const KEYS: [Keys; 9] = [
    |_, at, _| at,
    |_, at, _| at * 7,
    |_, at, _| at / 3,
    |_, at, len| at % (len * 3 / 4 + 1),
    |_, at, len| (len - at) * 2,
    |_, at, _| (at / 4 * 7919) % 30_011,
    |rng, _, len| rng.i64(0..=len),
    |rng, _, len| rng.i64(0..=len) * 97,
    |rng, _, len| rng.i64(0..=len).wrapping_mul(0x2545_f491_4f6c_dd1d),
];

fn table(len: u32, keys: Keys, seed: u64) -> Vec<Row> {
    let rng = &mut Rng::with_seed(seed);
    let row = |id| {
        let key = keys(rng, i64::from(id), i64::from(len));
        let (dice, amount) = (rng.u8(..100), (rng.f64() * 30.0).exp());
        Row { id, key, maybe: (dice % 7 != 0).then_some(key), text: key.to_string(), dice, amount }
    };
    (0..len).map(row).collect()
}

/// Runs a query on one thread, and with `PARALLEL` in pools of several sizes.
macro_rules! runs {
    ($($query:tt)*) => {{
        #[allow(unused_mut)]
        let mut runs = vec![query!($($query)*).all()];
        #[cfg(feature = "rayon")]
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            runs.push(pool.install(|| query!(PARALLEL $($query)*).all()));
        }
        runs
    }};
}

#[derive(Debug, PartialEq)]
struct Group {
    first: Option<u32>,
    last: Option<u32>,
    low: usize,
    total: f64,
}

fn naive_groups<K: Hash + Eq>(rows: &[Row], key: impl Fn(&Row) -> K) -> Vec<Group> {
    let (mut places, mut groups) = (HashMap::new(), Vec::new());
    for row in rows.iter().filter(|row| row.dice != 50) {
        let at = *places.entry(key(row)).or_insert(groups.len());
        if at == groups.len() {
            groups.push(Group { first: Some(row.id), last: None, low: 0, total: 0.0 });
        }
        groups[at].last = Some(row.id);
        groups[at].low += usize::from(row.dice < 30);
        groups[at].total += row.amount;
    }
    groups
}

fn check_groups(runs: &[Vec<Group>], expected: &[Group]) {
    assert!(runs[0] == expected);
    assert!(runs[1..].windows(2).all(|pair| pair[0] == pair[1]), "the threads changed a sum");
    let close = |(a, b): (&Group, &Group)| {
        Group { total: b.total, ..*a } == *b && (a.total / b.total - 1.0).abs() < 1e-12
    };
    assert!(
        runs.iter().all(|run| run.len() == expected.len() && run.iter().zip(expected).all(close))
    );
}

macro_rules! groups {
    ($rows:ident, $($key:ident),*) => {
        runs! {
            SELECT Group {
                first: FIRST(r.id), last: LAST(r.id),
                low: COUNT(*) FILTER (WHERE r.dice < 30), total: SUM(r.amount)
            }
            FROM $rows r WHERE r.dice <> 50 GROUP BY $(r.$key),*
        }
    };
}

#[test]
fn many_groups_come_in_the_order_first_seen() {
    for (keys, seed) in KEYS.into_iter().zip(0..) {
        let rows = table(70_000, keys, seed);
        let by_key = naive_groups(&rows, |row| row.key);
        check_groups(&groups!(rows, key), &by_key);
        check_groups(&groups!(rows, text), &by_key);
        check_groups(&groups!(rows, maybe), &naive_groups(&rows, |row| row.maybe));
    }
}

#[test]
fn short_keys_find_their_groups_as_long_ones_do() {
    // Texts of up to 20 bytes, of which many differ in their length alone.
    for groups in [5, 700, 2100] {
        let mut rows = table(9000, KEYS[0], groups);
        for row in &mut rows {
            let group = row.id as usize * 31 % groups as usize;
            row.text = format!("{:0width$}", group / 20, width = group % 20 + 1);
            row.maybe = row.maybe.map(|_| group as i64 % 3);
        }
        let by_text = naive_groups(&rows, |row| row.text.clone());
        check_groups(&groups!(rows, text), &by_text);
        let by_both = naive_groups(&rows, |row| (row.text.clone(), row.maybe));
        check_groups(&groups!(rows, text, maybe), &by_both);
        let text = computed(|row: &Row| row.text.clone());
        let kept = rows.lazy_query().where_row(|row| row.dice != 50);
        let firsts = kept.distinct((text, computed(|row: &Row| row.maybe))).map(|row| Some(row.id));
        assert!(firsts.into_iter().eq(by_both.iter().map(|group| group.first)));
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Ids {
    a: u32,
    b: u32,
    c: u32,
}

fn by_key(rows: &[Row]) -> HashMap<i64, Vec<&Row>> {
    let mut found = HashMap::<_, Vec<_>>::new();
    rows.iter().for_each(|row| found.entry(row.key).or_default().push(row));
    found
}

fn naive_pairs<'a>(a: &'a [Row], b: &'a [Row]) -> Vec<(&'a Row, &'a Row)> {
    let b = by_key(b);
    a.iter().flat_map(|a| b.get(&a.key).into_iter().flatten().map(move |&b| (a, b))).collect()
}

fn check_join(mut runs: Vec<Vec<Ids>>, expected: impl Iterator<Item = Ids>) {
    assert!(runs.windows(2).all(|pair| pair[0] == pair[1]), "the threads changed the order");
    runs[0].sort();
    assert!(runs[0].drain(..).eq(expected));
}

#[test]
fn two_tables_join_whichever_drives() {
    for (keys, seed) in KEYS.into_iter().zip(0..) {
        let (a, b) = (table(40_000, keys, seed), table([900, 36_000][seed as usize % 2], keys, 99));
        let pairs = naive_pairs(&a, &b);
        let expected = |keep: &dyn Fn(&Row, &Row) -> bool| {
            let kept = pairs.iter().filter(|(a, b)| keep(a, b));
            Vec::from_iter(kept.map(|(a, b)| Ids { a: a.id, b: b.id, c: 0 })).into_iter()
        };
        // With 3 the smaller table drives. With 60 a key filter goes ahead of the condition.
        for most in [3, 60, 100] {
            let found = runs! {
                SELECT Ids { a: a.id, b: b.id, c: 0 } FROM a JOIN b ON a.maybe = b.key
                WHERE a.dice < most AND b.dice < 20
            };
            check_join(found, expected(&|a, b| a.maybe.is_some() && a.dice < most && b.dice < 20));
        }
        let found = runs!(SELECT Ids { a: a.id, b: b.id, c: 0 } FROM a JOIN b ON a.text = b.text);
        let few = query! {
            SELECT Ids { a: a.id, b: b.id, c: 0 } FROM a JOIN b ON a.text = b.text LIMIT 200
        };
        assert!(few.all().iter().eq(found[0].iter().take(200)));
        check_join(found, expected(&|_, _| true));
    }
}

#[test]
fn three_tables_join_with_keys_lent_sideways() {
    for (keys, seed) in KEYS.into_iter().zip(0..) {
        let [a, b, c] = [40_000, 9000, 36_000].map(|len| table(len, keys, seed + u64::from(len)));
        let thirds = by_key(&c);
        let triples = naive_pairs(&a, &b).into_iter().flat_map(|(a, b)| {
            let thirds = thirds.get(&a.key).into_iter().flatten();
            let kept = thirds.filter(move |c| b.dice < 70 && a.dice <= b.dice && c.dice != a.dice);
            kept.map(move |c| Ids { a: a.id, b: b.id, c: c.id })
        });
        let found = runs! {
            SELECT Ids { a: a.id, b: b.id, c: c.id } FROM a, b, c
            WHERE a.key = b.key AND c.key = a.key AND b.dice < 70 AND a.dice <= b.dice
                AND c.dice <> a.dice
        };
        check_join(found, triples);
    }
}

#[test]
fn a_subquery_that_borrows_the_outer_keys_finds_the_same_rows() {
    for (keys, seed) in KEYS.into_iter().zip(0..) {
        let (a, b) = (table(9000, keys, seed), table(40_000, keys, 99));
        let others = by_key(&b);
        let has_other = |a: &Row| others.get(&a.key).is_some_and(|b| b.iter().any(|b| b.dice < 60));
        let kept = a.iter().filter(|a| a.dice < 10 && has_other(a));
        let found = runs! {
            SELECT Ids { a: a.id, b: 0, c: 0 } FROM a
            WHERE a.dice < 10 AND EXISTS (SELECT * FROM b WHERE b.key = a.key AND b.dice < 60)
        };
        check_join(found, kept.map(|a| Ids { a: a.id, b: 0, c: 0 }));
    }
}

#[test]
fn a_scan_is_shared_only_where_it_has_all_the_rows() {
    for (keys, seed) in KEYS.into_iter().zip(0..) {
        let (a, b) = (table(9000, keys, seed), table(40_000, keys, 99));
        macro_rules! pairs {
            ($run:ident $($mode:ident)*; $other:expr, $inner:expr) => {{
                let (rows, inner): (&[Row], u8) = ($other, $inner);
                // Written alike, the two sources need not be the same rows.
                macro_rules! with { ($rows:ident) => {{ let rows = &b; $run! {
                    $($mode)* SELECT Ids { a: a.id, b: x.id, c: (
                        SELECT COUNT(*) FROM a JOIN $rows y ON y.key = a.key WHERE a.dice < inner
                    ) as u32 }
                    FROM a JOIN rows x ON x.key = a.key WHERE a.dice < 4
                } }} }
                with!(rows)
            }};
        }
        let shifted = table(40_000, keys, 98);
        for (other, inner) in [(&b, 2), (&b, 7), (&shifted, 2)] {
            let c = naive_pairs(&a, other).iter().filter(|(a, _)| a.dice < inner).count() as u32;
            let kept = naive_pairs(&a, &b).into_iter().filter(|(a, _)| a.dice < 4);
            check_join(pairs!(runs; other, inner), kept.map(|(a, b)| Ids { a: a.id, b: b.id, c }));
        }
        if seed == 0 {
            assert!(pairs!(query EXPLAIN ANALYZE; &b, 2).contains("y from a shared scan"));
        }
    }
}

#[test]
fn a_subquery_that_is_a_join_key_borrows_the_keys_of_a_filtered_table() {
    for (keys, seed) in KEYS.into_iter().zip(0..) {
        let (a, b) = (table(9000, keys, seed), table(40_000, keys, 99));
        let others = by_key(&b);
        let last = |a: &Row| Some(Ids { a: a.id, b: others.get(&a.key)?.last()?.id, c: 0 });
        let found = runs! {
            SELECT Ids { a: a.id, b: b.id, c: 0 }
            FROM b JOIN a ON b.id = (SELECT MAX(x.id) FROM b x WHERE x.key = a.key) WHERE a.dice < 10
        };
        check_join(found, a.iter().filter(|a| a.dice < 10).filter_map(last));
    }
}

#[test]
fn one_key_on_every_row_is_joined_in_runs() {
    let [a, b, c] = [700, 600, 2].map(|len| table(len, |_, _, _| 7, 0));
    let found = query! {
        SELECT COUNT(*) AS n, SUM(b.id) AS ids FROM a, b, c WHERE a.key = b.key AND b.key = c.key
    };
    let found = found.first().unwrap();
    assert_eq!((found.n, found.ids), (700 * 600 * 2, 700 * (599 * 600 / 2) * 2));
}
