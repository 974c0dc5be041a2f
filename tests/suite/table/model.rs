//! Random writes to a table and to a `Vec`, which must then agree in every way.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use fastrand::Rng;
use keyquery::prelude::*;
use keyquery::table::DuplicateKey;

use super::item::{Item, indexed, price, shown};
use super::queries::assert_indexes_agree;

const KEYS: u32 = 40;
/// A view's filter panics on a row with this stock.
const POISON: u32 = 1000;

/// The unique indexes in which two rows collide.
fn broken_keys(rows: &[Item]) -> Vec<&'static str> {
    let pairs = rows.iter().enumerate().flat_map(|(at, a)| rows[..at].iter().map(move |b| (a, b)));
    let mut broken = Vec::new();
    for (a, b) in pairs {
        broken.extend((a.id == b.id).then_some("id"));
        broken.extend((a.code.is_some() && a.code == b.code).then_some("code"));
        broken.extend(((a.shelf, a.bin) == (b.shelf, b.bin)).then_some("(shelf, bin)"));
        broken.extend(a.aliases.iter().any(|x| b.aliases.contains(x)).then_some("aliases[]"));
    }
    broken
}

/// Copies some of `from`'s fields.
fn blend(row: &mut Item, from: &Item, fields: u8) {
    let from = from.clone();
    match fields {
        0 => row.id ^= 1,
        1 => (row.code, row.category) = (from.code, from.category),
        2 => (row.bin, row.price) = (row.bin + 1, from.price),
        3 => (row.aliases, row.tags) = (from.aliases, from.tags),
        4 => (row.rating, row.size, row.maker) = (from.rating, from.size, from.maker),
        _ => (row.shelf, row.stock) = (from.shelf, from.stock),
    }
}

/// Makes one random write to `table`, and to `rows` without looking at unique keys.
fn write(
    table: &mut Table<Item, u32>,
    rows: &mut Vec<Item>,
    rng: &mut Rng,
) -> Result<(), DuplicateKey<Item>> {
    let mut new = Item::random(rng, KEYS);
    if rng.u8(..20) == 0 {
        new.stock = POISON;
    }
    let (id, fields) = (new.id, rng.u8(..6));
    let at = rows.iter().position(|row| row.id == id);
    let cheap = Item::price().between(price(rng), price(rng));
    let is_cheap = |row: &Item| [row].lazy_query().filter(cheap).exists();
    let change = |row: &mut Item| blend(row, &new, fields);
    match rng.u8(..44) {
        0..10 => {
            rows.push(new.clone());
            table.insert(new)?;
        }
        10..14 => {
            let batch = [Item::random(rng, KEYS), new, Item::random(rng, KEYS)];
            rows.extend(batch.clone());
            assert_eq!(table.insert_all(batch)?, 3);
        }
        14..20 => {
            let old = at.map(|at| std::mem::replace(&mut rows[at], new.clone()));
            rows.extend(at.is_none().then(|| new.clone()));
            assert_eq!(shown(table.upsert(new)?), shown(old));
        }
        20..24 => {
            at.inspect(|&at| change(&mut rows[at]));
            assert_eq!(table.update(&id, change)?, at.is_some());
        }
        24..28 => {
            macro_rules! set {
                ($field:ident) => {{
                    at.inspect(|&at| rows[at].$field.clone_from(&new.$field));
                    table.update_field(&id, Item::$field(), |value| *value = new.$field)?
                }};
            }
            let found = match fields {
                0 => set!(price),
                1 => set!(code),
                2 => set!(aliases),
                3 => set!(size),
                4 => set!(shelf),
                _ => set!(stock),
            };
            assert_eq!(found, at.is_some());
        }
        28..32 => {
            let changed = rows.iter_mut().filter(|row| is_cheap(row)).map(change).count();
            assert_eq!(table.update_where(cheap, change)?, changed);
        }
        32..38 => assert_eq!(shown(table.remove(&id)), shown(at.map(|at| rows.remove(at)))),
        38 => {
            let removed: Vec<Item> = rows.extract_if(.., |row| is_cheap(row)).collect();
            assert_eq!(shown(table.remove_where(cheap)), shown(removed));
        }
        40..43 => {
            macro_rules! set_all {
                ($($field:ident),* => $new:expr) => {{
                    rows.iter_mut().for_each(|row| ($(row.$field,)*) = $new(&*row));
                    table.update_all(($(Item::$field(),)*), $new)?
                }};
            }
            let changed = match fields {
                0 => set_all!(id => |row: &Item| (row.id ^ 1,)),
                1 => set_all!(id, price => |row: &Item| (row.id & !1, -row.price)),
                2 => set_all!(shelf, bin => |row: &Item| (row.shelf ^ 1, row.bin.max(new.bin))),
                3 => {
                    set_all!(size, tags => |row: &Item| (new.size, row.tags[..row.tags.len() / 2].to_vec()))
                }
                4 => set_all!(price => |row: &Item| (-row.price,)),
                _ => set_all!(stock => |row: &Item| (row.stock.max(new.stock),)),
            };
            assert_eq!(changed, rows.len());
        }
        43 => *table = table.clone(),
        _ if fields == 0 => {
            rows.clear();
            table.clear();
        }
        _ => {
            table.update(&id, |row| {
                change(row);
                resume_unwind(Box::new(POISON))
            })?;
        }
    }
    Ok(())
}

/// Commits, and checks that the changes lead from `before` to `after`.
fn assert_commit(table: &mut Table<Item, u32>, before: &[Item], after: &[Item]) {
    let changes = table.commit();
    let find = |rows: &[Item], id| rows.iter().find(|row| row.id == id).cloned();
    let only_in = |these: &[Item], those: &[Item]| {
        shown(these.query().where_row(|row| find(those, row.id).is_none()).all())
    };
    assert_eq!(shown(&changes.inserted), only_in(after, before));
    assert_eq!(shown(&changes.removed), only_in(before, after));
    for old in before {
        let Some(new) = find(after, old.id) else { continue };
        match changes.updated.iter().find(|(was, _)| was.id == old.id) {
            Some(reported) => assert_eq!(shown(reported), shown((old, new))),
            None => assert_eq!(shown(old), shown(new)),
        }
    }
    assert!(table.commit().is_empty());
}

/// A form in which NaN equals NaN and the two zeros are equal.
fn numeric(value: impl std::fmt::Debug) -> String {
    shown(value).replace("-0.0", "0.0")
}

fn run(seed: u64, tracked: bool) {
    let mut rng = Rng::with_seed(seed);
    let mut table = if tracked { indexed().track_changes() } else { indexed() };
    let (mut rows, mut committed) = (Vec::new(), Vec::new());

    let stocked = |row: &Item| match row.stock {
        POISON => resume_unwind(Box::new(POISON)),
        stock => stock > 20,
    };
    let (by, tags) = ((Item::size(), Item::kind()), Item::tags().each());
    let totals = (
        (count(), count().filter(Item::shelf().eq(1)), count_values(Item::rating())),
        (sum(Item::price()), sum(Item::bin()), sum(tags), avg(Item::rating()), avg(Item::stock())),
        (min(Item::price()), max(Item::price()), min(Item::code()), max(Item::size())),
    );
    let overall = table.live().agg(totals.clone());
    let members = table.live().filter(Item::rating().lt(5.0)).rows();
    let groups = table.live().filter(stocked).group_by(by).agg(totals.clone());

    let (mut refused, mut panicked) = (0, 0);
    for _ in 0..1500 {
        let mut wanted = rows.clone();
        match catch_unwind(AssertUnwindSafe(|| write(&mut table, &mut wanted, &mut rng))) {
            Ok(Ok(())) => {
                assert_eq!(broken_keys(&wanted), [""; 0]);
                rows = wanted;
            }
            Ok(Err(error)) => {
                assert!(broken_keys(&wanted).contains(&error.index()));
                assert!(shown(&wanted).contains(&shown(error.row())));
                refused += 1;
            }
            Err(panic) if panic.is::<u32>() => panicked += 1,
            Err(failure) => resume_unwind(failure),
        }
        match rng.u8(..30) {
            0 | 1 if tracked => {
                assert_commit(&mut table, &committed, &rows);
                committed = rows.clone();
            }
            2 if tracked => {
                table.rollback();
                rows = committed.clone();
            }
            _ => {}
        }

        assert_eq!((shown(table.iter()), table.len()), (shown(&rows), rows.len()));
        assert!(rows.iter().all(|row| table.get(&row.id).is_some_and(|got| got.bin == row.bin)));
        assert_indexes_agree(&table, &rows, KEYS, &mut rng);

        assert_eq!(numeric(overall.get(&table)), numeric(rows.lazy_query().agg(totals.clone())));
        let expected = rows.query().filter(Item::rating().lt(5.0)).select(Item::id());
        assert_eq!(members.lazy_query(&table).select(Item::id()).all(), expected);
        assert_eq!(members.count(&table), expected.len());
        let mut expected = rows.lazy_query().filter(stocked).group_by(by).agg(totals.clone()).all();
        for (key, value) in &expected {
            assert_eq!(numeric(groups.get(&table, key)), numeric(Some(value)));
        }
        let mut live = groups.all(&table);
        live.sort_by_key(|(key, _)| key.clone());
        expected.sort_by_key(|(key, _)| key.clone());
        assert_eq!((groups.count(&table), numeric(live)), (expected.len(), numeric(expected)));
    }
    assert!(refused > 100 && panicked > 10, "{refused} refused, {panicked} panicked");
}

#[test]
fn a_table_agrees_with_a_vec() {
    run(1, false);
}

#[test]
fn a_table_agrees_with_a_vec_across_commits_and_rollbacks() {
    run(2, true);
}
