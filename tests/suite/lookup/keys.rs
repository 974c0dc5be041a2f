//! Keys along every kind of path, under the value rules.

use std::convert::Infallible;

use keyquery::lookup::{Keys, Loaded, LookupKey};
use uuid::Uuid;

use super::*;

#[derive(Keypath, Clone, Debug, Default, PartialEq)]
struct Parcel {
    depot: Option<Arc<str>>,
    label: String,
    weight: f64,
    tracking: Option<Uuid>,
    stops: Vec<Option<u32>>,
    sender: Option<Box<User>>,
    receivers: Vec<User>,
}

/// Loads along `path` from a source that always answers with all of `table`.
fn load<K: Clone, Row: Clone>(
    table: &[Row],
    key: impl LookupKey<Row, Key = K>,
    parcels: &[Parcel],
    path: impl Keys<Parcel, Key = K>,
) -> Loaded<K, Row> {
    let lookup = BlockingLookup::new(key, |_| Ok::<_, Infallible>(table.to_vec()));
    lookup.load(parcels, path).ok().unwrap()
}

#[test]
fn nested_and_many_valued_paths() {
    let parcels = [
        Parcel { stops: vec![Some(4), None, Some(2)], ..Parcel::default() },
        Parcel { sender: Some(Box::new(user(7))), stops: vec![Some(4)], ..Parcel::default() },
        Parcel { receivers: vec![user(3), user(2), user(3)], ..Parcel::default() },
    ];
    let table = [user(2), user(7)];
    assert_eq!(load(&table, User::id(), &parcels, Parcel::stops().each()).keys(), [4, 2]);
    assert_eq!(load(&table, User::id(), &parcels, Parcel::sender().then(User::id())).keys(), [7]);
    let receivers = Parcel::receivers().each().then(User::id());
    assert_eq!(load(&table, User::id(), &parcels, receivers).missing(), [3]);
    let stops = computed(|parcel: &Parcel| parcel.stops.len() as u32);
    assert_eq!(load(&table, User::id(), &parcels, stops).keys(), [3, 1, 0]);
}

#[test]
fn a_composite_key_is_every_combination_without_a_null() {
    let stops = vec![Some(1), None, Some(2)];
    let parcels = [
        Parcel { depot: Some("user 2".into()), stops: stops.clone(), ..Parcel::default() },
        Parcel { depot: None, stops, ..Parcel::default() },
    ];
    let (key, path) = ((User::id(), User::name()), (Parcel::stops().each(), Parcel::depot()));
    let found = load(&[user(1), user(2)], key, &parcels, path);
    assert_eq!(found.keys(), [(1, "user 2".into()), (2, "user 2".into())]);
    assert_eq!(found.get(&(2, "user 2".to_owned())), Some(&user(2)));
    assert_eq!(found.len(), 1);
}

#[test]
fn text_of_any_type_meets_and_is_found_by_str() {
    let parcels = [Parcel { depot: Some("Tromsø".into()), ..Parcel::default() }];
    let table = [Parcel { label: "Tromsø".into(), ..Parcel::default() }];
    let found = load(&table, Parcel::label(), &parcels, Parcel::depot());
    let answers = [found.get("Tromsø"), found.get(&"Tromsø"), found.get(&table[0].label)];
    assert_eq!(answers, [Some(&table[0]); 3]);
    assert_eq!(found.get("Oslo"), None);
}

#[test]
fn nan_is_no_key_and_zeros_are_one() {
    let parcel = |weight| Parcel { weight, ..Parcel::default() };
    let (table, parcels) = ([f64::NAN, -0.0].map(parcel), [0.0, f64::NAN, -0.0, 1.5].map(parcel));
    let found = load(&table, Parcel::weight(), &parcels, Parcel::weight());
    assert_eq!((found.keys(), found.missing()), (&[0.0, 1.5][..], &[1.5][..]));
    assert_eq!((found.len(), found.get_all(&0.0).len(), found.get(&f64::NAN)), (1, 1, None));

    let lookup = BlockingLookup::new(Parcel::weight(), |_| Err::<Vec<Parcel>, _>(Outage));
    assert!(lookup.load_keys([f64::NAN]).unwrap().keys().is_empty());
}

#[test]
fn a_foreign_key_may_be_null_on_both_sides() {
    let id = Uuid::from_u128(7);
    let parcels = [None, Some(id)].map(|tracking| Parcel { tracking, ..Parcel::default() });
    let found = load(&parcels, Parcel::tracking(), &parcels, Parcel::tracking());
    assert_eq!((found.keys(), found.len(), found.get(&id)), (&[id][..], 1, Some(&parcels[1])));
}

#[test]
fn rows_may_borrow_and_need_not_be_clone() {
    #[derive(Keypath)]
    struct Word<'a> {
        text: &'a str,
    }
    let line = String::from("to be or not to be");
    let lookup = BlockingLookup::new(Word::text(), |_: Vec<String>| {
        Ok::<_, Outage>(line.split(' ').map(|text| Word { text }).collect())
    });
    let found = lookup.load(&[Word { text: &line[3..5] }], Word::text()).unwrap();
    assert_eq!((found.len(), found.get_all("be").len()), (2, 2));
}
