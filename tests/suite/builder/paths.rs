//! Paths: reading, writing, nesting, and the types that they may end in.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use keyquery::Plain;
use keyquery::prelude::*;
use rust_decimal::Decimal;
use uuid::Uuid;

#[derive(Keypath, Debug, PartialEq)]
struct Part {
    weight: u32,
    colour: Option<String>,
}

fn part(weight: u32) -> Part {
    Part { weight, colour: None }
}

#[test]
fn a_path_is_a_zero_sized_constant_that_reads_and_writes() {
    const NAME: &str = Part::weight().name();
    let (path, mut row) = (const { Part::weight() }, part(1));
    *path.get_mut(&mut row) += 1;
    assert_eq!((size_of_val(&path), path.get(&row), NAME), (0, &2, "weight"));
}

#[test]
fn then_passes_through_options_and_pointers() {
    #[derive(Keypath)]
    struct Machine {
        plain: Part,
        boxed: Box<Part>,
        counted: Rc<Part>,
        shared: Option<Arc<Part>>,
        spare: Option<Box<Part>>,
    }
    let mut machine = Machine {
        plain: part(1),
        boxed: part(2).into(),
        counted: part(3).into(),
        shared: Some(part(4).into()),
        spare: None,
    };
    let (weight, colour) = (Part::weight(), Part::colour());
    *Machine::boxed().then(weight).get_mut(&mut machine) *= 10;
    assert_eq!(Machine::spare().then(weight).get_mut(&mut machine), None);
    let machines = [machine];
    let found = machines.query().select((
        Machine::plain().then(weight),
        Machine::boxed().then(weight),
        Machine::counted().then(weight),
        Machine::shared().then(weight),
        Machine::spare().then(weight),
    ));
    assert_eq!(found, [(1, 20, 3, Some(4), None)]);
    let never_nested: Vec<Option<String>> = machines.query().select(Machine::shared().then(colour));
    assert_eq!(never_nested, [None]);
    assert!(!machines.query().where_(Machine::spare().then(weight), |_| true).exists());
}

#[test]
fn each_walks_nested_and_optional_collections() {
    #[derive(Keypath)]
    struct Store {
        bins: BTreeMap<u8, Vec<Part>>,
        owners: Option<Vec<Option<Uuid>>>,
    }
    let bins = BTreeMap::from([(1, vec![part(1), part(2)]), (2, vec![part(4)])]);
    let owners = Some(vec![None, Some(Uuid::max())]);
    let stores = [Store { bins, owners }, Store { bins: BTreeMap::new(), owners: None }];
    let weights = Store::bins().each().each().then(Part::weight());
    assert_eq!((stores.query().sum(weights), weights.name()), (7, "bins[][].weight".into()));
    assert_eq!(stores.query().agg(list(Store::owners().each())), [Uuid::max()]);
}

#[test]
fn foreign_types_sort_group_join_and_add_up() {
    #[derive(Keypath)]
    struct Payment {
        account: Uuid,
        refund_to: Option<Uuid>,
        amount: Decimal,
    }
    let [a, b] = [1, 2].map(Uuid::from_u128);
    let payments =
        [(b, None, 150), (a, Some(b), 25), (b, None, 5)].map(|(account, refund_to, cents)| {
            Payment { account, refund_to, amount: Decimal::new(cents, 2) }
        });
    let (all, amount) = (payments.query(), Payment::amount());
    let totals = all.order_by(Payment::account()).group_by(Payment::account()).agg(sum(amount));
    assert_eq!(totals, [(a, Decimal::new(25, 2)), (b, Decimal::new(155, 2))]);
    assert_eq!(all.filter(amount.lt(Decimal::ONE)).max(amount), Some(Decimal::new(25, 2)));
    assert_eq!(all.order_by(Payment::refund_to())[0].account, a);
    assert_eq!(all.lazy_query().join(&all, Payment::refund_to(), Payment::account()).count(), 2);
}

#[test]
fn aliases_keep_the_rules_of_floats_and_options() {
    type Celsius = f64;
    type Maybe<T> = Option<T>;
    type Sensor = Maybe<Uuid>;
    #[derive(Keypath)]
    struct Reading {
        value: Celsius,
        error: Maybe<f32>,
        sensor: Sensor,
    }
    let readings = [
        Reading { value: f64::NAN, error: None, sensor: None },
        Reading { value: 1.0, error: Some(0.5), sensor: Some(Uuid::nil()) },
    ];
    let all = readings.query();
    assert_eq!(all.order_by(Reading::value())[0].value, 1.0);
    assert_eq!(all.order_by(Reading::error())[0].value, 1.0);
    assert_eq!(all.order_by(Reading::sensor())[0].value, 1.0);
    assert_eq!(all.semi_join(&all, Reading::sensor(), Reading::sensor()).count(), 1);
}

#[test]
fn all_string_types_are_one_kind_of_key() {
    #[derive(Keypath)]
    struct Names<'a> {
        owned: String,
        borrowed: &'a str,
        either: Option<Cow<'a, str>>,
        shared: Arc<str>,
    }
    let text = String::from("x");
    let either = Some(Cow::from(&text));
    let rows = [Names { owned: text.clone(), borrowed: &text, either, shared: "x".into() }];
    let (ours, theirs) = ((Names::owned(), Names::either()), (Names::borrowed(), Names::shared()));
    assert_eq!(rows.lazy_query().join(&rows, ours, theirs).count(), 1);
    assert!(rows.query().filter(Names::borrowed().eq(&text).and(Names::shared().eq("x"))).exists());
}

#[test]
fn a_closure_may_borrow_and_stand_wherever_a_path_does() {
    let (parts, factor) = ([part(1), part(3)], vec![2.0]);
    let scaled = computed(|part: &Part| f64::from(part.weight) * factor[0]);
    assert_eq!(parts.query().order_by(scaled.desc()).select(scaled), [6.0, 2.0]);
    assert_eq!(parts.query().filter(scaled.gt(2.0)).sum(scaled), 6.0);
}

#[test]
fn keys_whose_hashes_collide_are_told_apart() {
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct Colliding(u8);
    impl Hash for Colliding {
        fn hash<H: Hasher>(&self, _hasher: &mut H) {}
    }
    let keys: Vec<_> = (0..80).map(|n| Plain(Colliding(n % 40))).collect();
    let (all, key) = (keys.query(), itself::<Plain<Colliding>>());
    let expected: Vec<_> = (0..40).map(|n| (Colliding(n), 2)).collect();
    assert_eq!(all.group_by(key).agg(count()), expected);
    assert_eq!(all.agg(count_distinct(key)), 40);
    assert_eq!(all.except(&keys[..10], key).count(), 30);
    assert_eq!(all.anti_join(&keys[..10], key, key).count(), 60);
    assert_eq!(keys[..10].lazy_query().full_join(&keys, key, key).count(), 80);
}
