//! Seeded requests, compared with a naive reading of them.

use std::cmp::Ordering;
use std::fmt::Display;

use fastrand::Rng;
use keyquery::prelude::*;
use keyquery::runtime::Options;

use super::{PRICES, Product, SIZES, WORDS, catalog, pick, random_products, spec};

type Truth = Box<dyn Fn(&Product) -> Option<bool>>;
type Comparison = Box<dyn Fn(&Product, &Product) -> Ordering>;

fn quoted(value: impl Display) -> String {
    format!("\"{}\"", value.to_string().replace('\\', "\\\\").replace('"', "\\\""))
}

/// SQL's `OR` if `any`, else its `AND`.
fn combine(any: bool, truths: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let truths: Vec<_> = truths.collect();
    if truths.contains(&Some(any)) { Some(any) } else { (!truths.contains(&None)).then_some(!any) }
}

/// A random test of the values that `get` finds in a row.
fn test<V: PartialOrd + Display + 'static>(
    rng: &mut Rng,
    field: &str,
    [a, b]: [V; 2],
    get: fn(&Product) -> Vec<Option<V>>,
) -> (String, Truth) {
    let operator = pick(rng, &["eq", "neq", "gt", "gte", "lt", "lte", "in", "is"]);
    let value = match operator {
        "in" => format!("({},{})", quoted(&a), quoted(&b)),
        "is" => "null".into(),
        _ => quoted(&a),
    };
    let check = move |value: Option<V>| match operator {
        "is" => Some(value.is_none()),
        "in" => value.map(|value| value == a || value == b),
        "eq" => Some(value? == a),
        "neq" => Some(value? != a),
        "gt" => Some(value? > a),
        "gte" => Some(value? >= a),
        "lt" => Some(value? < a),
        _ => Some(value? <= a),
    };
    let not = rng.bool();
    let truth = move |row: &Product| Some(combine(true, get(row).into_iter().map(&check))? != not);
    (format!("{field}.{}{operator}.{value}", if not { "not." } else { "" }), Box::new(truth))
}

fn condition(rng: &mut Rng, depth: u8) -> (String, Truth) {
    let words = [(); 2].map(|()| pick(rng, &WORDS).to_owned());
    let prices = [(); 2].map(|()| pick(rng, &PRICES));
    let small = [(); 2].map(|()| rng.i16(-2..4));
    match rng.u8(..if depth == 0 { 6 } else { 12 }) {
        0 => test(rng, "name", words, |it| vec![Some(it.name.clone())]),
        1 => test(rng, "price", prices, |it| vec![Some(it.price)]),
        2 => test(rng, "rating", small.map(f32::from), |it| vec![it.rating]),
        3 => test(rng, "maker.founded", small, |it| vec![founded(it)]),
        4 => test(rng, "maker.country", words, |it| vec![country(it)]),
        5 => test(rng, "tags", words, |it| it.tags.iter().cloned().map(Some).collect()),
        _ => {
            let (any, not) = (rng.bool(), rng.bool());
            let (texts, parts): (Vec<_>, Vec<_>) =
                (0..rng.u8(1..4)).map(|_| condition(rng, depth - 1)).unzip();
            let word = [["and", "or"], ["not.and", "not.or"]][usize::from(not)][usize::from(any)];
            let truth =
                move |row: &Product| Some(combine(any, parts.iter().map(|it| it(row)))? != not);
            (format!("{word}({})", texts.join(",")), Box::new(truth))
        }
    }
}

fn founded(row: &Product) -> Option<i16> {
    row.maker.as_ref()?.founded
}

fn country(row: &Product) -> Option<String> {
    Some(row.maker.as_ref()?.country.clone())
}

fn term<V: PartialOrd + 'static>(
    rng: &mut Rng,
    field: &str,
    get: fn(&Product) -> Option<V>,
) -> (String, Comparison) {
    let (direction, nulls) = (pick(rng, &["asc", "desc"]), pick(rng, &["nullsfirst", "nullslast"]));
    let compare = move |a: &Product, b: &Product| match (get(a), get(b)) {
        (Some(a), Some(b)) => {
            let nan = |value: &V| value.partial_cmp(value).is_none();
            let ascending = a.partial_cmp(&b).unwrap_or(nan(&a).cmp(&nan(&b)));
            if direction == "asc" { ascending } else { ascending.reverse() }
        }
        (a, b) if nulls == "nullsfirst" => a.is_some().cmp(&b.is_some()),
        (a, b) => a.is_none().cmp(&b.is_none()),
    };
    (format!("{field}.{direction}.{nulls}"), Box::new(compare))
}

/// A random request, the ids on its page, and the number of rows that match.
pub(super) fn request(rng: &mut Rng, rows: &[Product]) -> (Spec<Product>, Vec<u32>, usize) {
    let (filter, truth) = condition(rng, 3);
    let terms = (0..rng.u8(..4)).map(|_| match rng.u8(..6) {
        0 => term(rng, "name", |it| Some(it.name.clone())),
        1 => term(rng, "price", |it| Some(it.price)),
        2 => term(rng, "size", |it| SIZES.iter().position(|&size| size == it.size)),
        3 => term(rng, "active", |it| it.active),
        4 => term(rng, "maker.country", country),
        _ => term(rng, "maker.founded", founded),
    });
    let (order, comparisons): (Vec<_>, Vec<_>) = terms.unzip();
    let (limit, offset) = (rng.bool().then(|| rng.usize(..40)), pick(rng, &[0, 0, 7, 300]));

    let mut found: Vec<_> = rows.iter().filter(|row| truth(row) == Some(true)).collect();
    found.sort_by(|a, b| comparisons.iter().fold(Ordering::Equal, |o, next| o.then(next(a, b))));
    let page = found.iter().skip(offset).take(limit.unwrap_or(usize::MAX)).map(|row| row.id);
    let (order, limit) = (order.join(","), limit.map(|rows| rows.to_string()).unwrap_or_default());
    let query = format!("and=({filter})&order={order}&limit={limit}&offset={offset}");
    (spec(&query), page.collect(), found.len())
}

#[test]
fn a_spec_gives_what_the_naive_loop_gives() {
    let rng = &mut Rng::with_seed(6);
    for _ in 0..300 {
        let size = pick(rng, &[0, 30, 640, 777]);
        let rows = random_products(rng, size);
        let (spec, ids, total) = request(rng, &rows);
        assert_eq!(rows.query().apply(&spec).select(Product::id()), ids, "{spec}");
        let pulled: Vec<_> = rows.lazy_query().apply(&spec).into_iter().map(|it| it.id).collect();
        assert_eq!(pulled, ids, "{spec}");
        let page = rows.query().apply_page(&spec);
        assert_eq!(
            (page.rows.iter().map(|it| it.id).collect(), page.total),
            (ids, total),
            "{spec}"
        );
        let twice_negated = spec.filter().not().or(Product::id().lt(0)).not();
        assert_eq!(rows.query().filter(twice_negated).count(), total, "{spec}");
    }
}

fn round_trip(parsed: &Spec<Product>) {
    let printed = parsed.to_string();
    assert!(printed.bytes().all(|byte| byte.is_ascii_graphic() && !b"\"#+".contains(&byte)));
    assert_eq!(&spec(&printed), parsed);
    #[cfg(feature = "serde")]
    {
        let json = serde_json::to_string(parsed).unwrap();
        assert_eq!(&serde_json::from_str::<Spec<Product>>(&json).unwrap(), parsed);
    }
}

const PIECES: [&str; 40] = [
    ",",
    ".",
    "(",
    ")",
    "{",
    "}",
    "\"",
    "\\",
    "&",
    "=",
    "%",
    "%2",
    "%22",
    "%FF",
    "+",
    " ",
    "?",
    "#",
    "*",
    "_",
    "\0",
    "\n",
    "é",
    "İ",
    "名",
    "🦀",
    "\u{a0}",
    "->",
    "not.",
    "or",
    "and(",
    "in.",
    "is.",
    "null",
    "(any)",
    "eq.",
    "maker.",
    "name",
    ".desc",
    "99999999999999999999",
];

#[test]
fn any_text_survives_printing() {
    let rng = &mut Rng::with_seed(7);
    for _ in 0..3000 {
        let text: String = (0..rng.u8(..5)).map(|_| pick(rng, &PIECES)).collect();
        let item = quoted(&text);
        let pairs = [
            ("name", format!("eq.{text}")),
            ("name", format!("in.({item},{item})")),
            ("or", format!("(name.like.{item},and(name.eq.{item}))")),
        ];
        let parsed = Spec::<Product>::from_pairs(pairs, &Options::new()).unwrap();
        round_trip(&parsed);
        let rows = [format!("{text}x"), text].map(|name| Product { name, ..Product::default() });
        let found = rows.query().apply(&spec(&parsed.to_string())).select(Product::name());
        assert_eq!(found, [rows[1].name.as_str()]);
    }
}

#[test]
fn mutated_input_never_panics() {
    let (rng, rows) = (&mut Rng::with_seed(8), catalog());
    let seeds = [
        "price=gte.10&name=in.(Books,\"a,b\")&order=price.desc.nullsfirst,maker(country)&limit=20",
        "not.or=(name.ilike.*a_,and(maker->founded.is.null,tags.not.like(any).{a*,b}))&offset=3",
        "?active=is.TRUE&size=isdistinct.Large&maker.or=(country.eq.%D0%96)&name=eq.a+b",
    ];
    let mut accepted = 0;
    for _ in 0..30_000 {
        let mut chars: Vec<char> = pick(rng, &seeds).chars().collect();
        for _ in 0..rng.u8(1..4) {
            let at = rng.usize(..=chars.len());
            let end = (at + pick(rng, &[0, 0, 1, 5, 40])).min(chars.len());
            let piece = if rng.u8(..4) == 0 { "" } else { pick(rng, &PIECES) };
            chars.splice(at..end, piece.chars());
        }
        match Spec::<Product>::parse(&String::from_iter(chars)) {
            Ok(parsed) => {
                accepted += 1;
                assert!(
                    rows.query().apply(&parsed).len() <= rows.query().apply_page(&parsed).total
                );
                round_trip(&parsed);
            }
            Err(error) => assert!(error.parameter().is_some(), "{error}"),
        }
    }
    assert!((1000..29_000).contains(&accepted), "{accepted} were accepted");
}
