//! Conditions on nested rows, which PostgREST calls embedded resources.

use fastrand::Rng;
use keyquery::prelude::*;
use keyquery::runtime::ErrorKind;

use super::pick;

#[derive(Keypath, Clone)]
pub(super) struct Order {
    #[keypath(runtime)]
    pub id: u32,
    #[keypath(runtime)]
    lines: Vec<Line>,
    #[keypath(runtime)]
    buyer: Option<Party>,
}

#[derive(Keypath, Clone)]
struct Line {
    #[keypath(runtime)]
    qty: Option<u8>,
    #[keypath(runtime)]
    maker: Option<Party>,
}

#[derive(Keypath, Clone)]
struct Party {
    #[keypath(runtime)]
    country: Option<String>,
}

fn party(country: Option<&str>) -> Option<Party> {
    Some(Party { country: country.map(Into::into) })
}

pub(super) fn orders() -> Vec<Order> {
    let line = |qty, maker| Line { qty, maker };
    let order = |id, lines, buyer| Order { id, lines, buyer };
    vec![
        order(1, vec![line(Some(1), party(Some("DE"))), line(Some(9), None)], party(Some("DE"))),
        order(2, vec![line(Some(3), party(Some("DE")))], party(None)),
        order(3, vec![], None),
        order(4, vec![line(None, party(None)), line(Some(1), None)], party(Some("SE"))),
    ]
}

/// The rows that `query` keeps, which printing and saving it must not change.
#[track_caller]
fn ids(rows: &[Order], query: &str) -> Vec<u32> {
    let spec = Spec::<Order>::parse(query).unwrap_or_else(|error| panic!("{query}: {error}"));
    assert_eq!(spec.to_string().parse().as_ref(), Ok(&spec), "{query}");
    #[cfg(feature = "serde")]
    assert_eq!(serde_json::from_value::<Spec<Order>>(serde_json::json!(spec)).unwrap(), spec);
    rows.query().apply(&spec).select(Order::id())
}

#[track_caller]
fn check(cases: &[(&str, &[u32])]) {
    cases
        .iter()
        .for_each(|&(query, expected)| assert_eq!(ids(&orders(), query), expected, "{query}"));
}

#[test]
fn one_child_must_meet_all_the_conditions() {
    check(&[
        ("lines.qty=gt.2&lines.qty=lt.5", &[2]),
        ("lines.qty=gt.2&id=gt.0&lines.qty=lt.5", &[2]),
        ("lines.and=(qty.gt.2,qty.lt.5)", &[2]),
        ("lines.qty=gt.2&lines.or=(qty.lt.5,qty.is.null)", &[2]),
        ("lines.qty=gt.2&lines.maker.country=eq.DE", &[2]),
        ("lines.qty=gt(all).{}", &[1, 2, 4]),
        ("lines.qty=neq(all).{1,9}", &[2]),
        ("lines.qty=isdistinct.1", &[1, 2, 4]),
    ]);
}

#[test]
fn negation_is_of_the_child() {
    check(&[
        ("lines.qty=not.eq.1", &[1, 2]),
        ("lines.qty=not.in.(3,9)", &[1, 4]),
        ("lines.qty=not.is.null", &[1, 2, 4]),
        ("lines.not.or=(qty.eq.1,qty.eq.3)", &[1]),
    ]);
}

#[test]
fn a_missing_row_meets_no_condition() {
    check(&[
        ("buyer.country=is.null", &[2]),
        ("buyer.country=isdistinct.DE", &[2, 4]),
        ("buyer.country=not.in.()", &[1, 2, 4]),
        ("buyer.or=(country.is.null,country.eq.SE)", &[2, 4]),
        ("lines.maker.country=is.null", &[4]),
    ]);
}

#[test]
fn a_null_test_asks_whether_no_child_is_left() {
    check(&[
        ("lines=is.null", &[3]),
        ("lines=not.is.null", &[1, 2, 4]),
        ("lines=is.not_null", &[1, 2, 4]),
        ("or=(lines.is.null,id.eq.1)", &[1, 3]),
        ("lines.maker=is.null", &[1, 4]),
        ("lines.qty=gt.2&lines=is.null", &[3, 4]),
        ("buyer=is.null&buyer.country=eq.DE", &[2, 3, 4]),
        ("lines.maker.country=eq.DE&lines.maker=is.null&lines.qty=eq.1", &[4]),
        ("lines.qty=eq.9&buyer.country=eq.SE&or=(lines.not.is.null,buyer.not.is.null)", &[1, 4]),
    ]);
}

#[test]
fn a_path_is_tested_on_its_own() {
    check(&[
        ("buyer->>country=is.null", &[2, 3]),
        ("and=(buyer.country.is.null)", &[2, 3]),
        ("lines->qty=gt.2&lines->qty=lt.5", &[1, 2]),
        ("lines->qty=gt.2&lines.qty=lt.5", &[1, 2]),
        ("lines->qty=not.eq.1", &[2, 3]),
        ("lines->qty=gt.2&lines=is.null", &[]),
        ("lines.maker->>country=is.null&lines.qty=eq.9", &[1]),
    ]);
}

#[test]
fn a_mistake_within_an_embedded_resource_names_its_parameter() {
    for (query, kind, parameter, expected) in [
        ("lines.qty=gt.1&lines.or=(qty.eq.x)", ErrorKind::InvalidValue, "lines.or", "`lines.qty`"),
        ("lines.qty=eq.x&id=1", ErrorKind::InvalidValue, "lines.qty", "found `x`"),
        ("lines.or=(qy.eq.1)", ErrorKind::UnknownField, "lines.or", "nearest is `lines.qty`"),
        ("id.or=(qty.eq.1)", ErrorKind::UnknownField, "id.or", "no field `id.qty`"),
        ("lines=eq.1", ErrorKind::Unsupported, "lines", "fields of its own"),
    ] {
        let error = Spec::<Order>::parse(query).unwrap_err();
        assert_eq!((error.kind(), error.parameter()), (kind, Some(parameter)), "{query}");
        assert!(error.to_string().contains(expected), "{error}");
    }
}

type Keeps<T> = fn(&T) -> bool;

fn country(party: &Option<Party>) -> Option<&str> {
    party.as_ref()?.country.as_deref()
}

#[test]
fn seeded_requests_give_what_nested_loops_give() {
    let on_lines: [(&str, Keeps<Line>); 6] = [
        ("lines.qty=gt.1", |it| it.qty > Some(1)),
        ("lines.qty=not.gte.3", |it| it.qty.is_some_and(|qty| qty < 3)),
        ("lines.qty=is.null", |it| it.qty.is_none()),
        ("lines.or=(qty.eq.0,maker.is.null)", |it| it.qty == Some(0) || it.maker.is_none()),
        ("lines.maker->country=is.null", |it| country(&it.maker).is_none()),
        ("lines.maker->country=eq.DE", |it| country(&it.maker) == Some("DE")),
    ];
    let on_buyer: [(&str, Keeps<Party>); 3] = [
        ("buyer.country=is.null", |it| it.country.is_none()),
        ("buyer.country=eq.DE", |it| it.country.as_deref() == Some("DE")),
        ("buyer.country=not.eq.SE", |it| it.country.as_ref().is_some_and(|it| it != "SE")),
    ];
    let rng = &mut Rng::with_seed(11);
    let any_party =
        |rng: &mut Rng| party(pick(rng, &[None, Some("DE"), Some("SE")])).filter(|_| rng.bool());
    let order = |id| Order {
        id,
        lines: (0..rng.u8(..4))
            .map(|_| Line { qty: rng.u8(..5).checked_sub(1), maker: any_party(rng) })
            .collect(),
        buyer: any_party(rng),
    };
    let rows: Vec<_> = (0..700).map(order).collect();
    let table = {
        let mut table = Table::new(Order::id())
            .ordered_index(Order::lines().each().then(Line::qty()))
            .index(Order::buyer().then(Party::country()));
        rows.iter().for_each(|row| table.insert(row.clone()).unwrap());
        table
    };
    for _ in 0..300 {
        let lines: Vec<_> = (0..rng.u8(..4)).map(|_| pick(rng, &on_lines)).collect();
        let buyer: Vec<_> = (0..rng.u8(..3)).map(|_| pick(rng, &on_buyer)).collect();
        let null_test = pick(rng, &["", "lines=is.null", "or=(lines.not.is.null,buyer.is.null)"]);
        let keeps = |row: &&Order| {
            let line = row.lines.iter().any(|line| lines.iter().all(|(_, keeps)| keeps(line)));
            let party = row.buyer.iter().any(|party| buyer.iter().all(|(_, keeps)| keeps(party)));
            match null_test {
                "" => (line || lines.is_empty()) && (party || buyer.is_empty()),
                "lines=is.null" => !line && (party || buyer.is_empty()),
                _ => line || !party,
            }
        };
        let expected: Vec<_> = rows.iter().filter(keeps).map(|row| row.id).collect();
        let mut parameters = vec![null_test];
        parameters.extend(lines.iter().map(|it| it.0).chain(buyer.iter().map(|it| it.0)));
        rng.shuffle(&mut parameters);
        let query = parameters.join("&");
        assert_eq!(ids(&rows, &query), expected, "{query}");
        let spec = Spec::<Order>::parse(&query).unwrap();
        assert_eq!(table.lazy_query().apply(&spec).select(Order::id()).all(), expected, "{query}");
    }
}
