//! A spec against the same query compiled: `cargo bench --bench runtime`.

use keyquery::prelude::*;
use race::{contender, race};

const ROWS: u32 = 1_000_000;
const ROUNDS: usize = 21;

#[derive(Keypath)]
struct Product {
    id: u32,
    name: String,
    #[keypath(runtime)]
    price: f64,
    #[keypath(runtime)]
    category: String,
    #[keypath(runtime)]
    stock: u32,
}

/// Times `query`, parsing included, against `compiled`, once both are seen to agree.
fn compare<T: PartialEq>(
    work: &str,
    query: &str,
    applied: impl Fn(&Spec<Product>) -> T,
    compiled: impl Fn() -> T,
) {
    let parsed = || applied(&Spec::parse(query).expect("the query is valid"));
    assert!(parsed() == compiled(), "{query} differs from the compiled query");
    let seconds = race(ROUNDS, &mut [contender(parsed), contender(&compiled)]);
    let (spec, compiled) = (seconds[0] * 1e3, seconds[1] * 1e3);
    println!("| {work} | `{query}` | {spec:.2} | {compiled:.2} | {:.2} |", spec / compiled);
}

/// Rows that are equal only if they are the same rows.
struct Found<'a>(Vec<&'a Product>);

impl PartialEq for Found<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().map(|row| row.id).eq(other.0.iter().map(|row| row.id))
    }
}

fn main() {
    let mut rng = fastrand::Rng::with_seed(1);
    let product = |id| Product {
        id,
        name: format!("product {id}"),
        price: rng.f64() * 1000.0,
        category: format!("c{}", rng.u8(..50)),
        stock: rng.u32(..100),
    };
    let rows: Vec<_> = (0..ROWS).map(product).collect();
    let (price, stock, category) = (Product::price(), Product::stock(), Product::category());
    let all = |spec: &Spec<Product>| Found(rows.lazy_query().apply(spec).all());
    let (both, query) = (price.gt(500.0).and(stock.lt(50)), "price=gt.500&stock=lt.50");

    println!("| {ROWS} rows | Request | Spec, ms | Compiled, ms | Ratio |\n|---|---|---|---|---|");
    compare("collect", query, all, || Found(rows.lazy_query().filter(both).all()));
    compare(
        "count",
        query,
        |spec| rows.lazy_query().apply(spec).count(),
        || rows.lazy_query().filter(both).count(),
    );
    compare(
        "eager",
        query,
        |spec| rows.query().apply(spec).len(),
        || rows.query().filter(both).len(),
    );
    compare("with a limit", "price=gt.999&stock=lt.50&limit=1000", all, || {
        Found(rows.lazy_query().filter(price.gt(999.0).and(stock.lt(50))).limit(1000).all())
    });
    compare("text", "price=gte.500&category=in.(c1,c2)", all, || {
        Found(rows.lazy_query().filter(price.ge(500.0).and(category.is_in(["c1", "c2"]))).all())
    });
    compare("or", "or=(price.gt.900,stock.lt.10)", all, || {
        Found(rows.lazy_query().filter(price.gt(900.0).or(stock.lt(10))).all())
    });
    compare("top 20", "stock=lt.50&order=price.desc&limit=20", all, || {
        Found(rows.lazy_query().filter(stock.lt(50)).order_by(price.desc()).limit(20).all())
    });
    compare("sort", "order=price", all, || Found(rows.lazy_query().order_by(price).all()));
}
