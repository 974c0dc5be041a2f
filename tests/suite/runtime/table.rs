//! A table serves a spec from its indexes, as it does the compiled query.

use fastrand::Rng;
use keyquery::prelude::*;

use super::properties::request;
use super::{Maker, Product, Size, random_products, spec};

fn indexed(rows: &[Product]) -> Table<Product, u32> {
    let mut table = Table::new(Product::id())
        .index(Product::name())
        .index(Product::size())
        .index(Product::tags().each())
        .index(Product::maker().then(Maker::country()))
        .ordered_index(Product::maker().then(Maker::founded()))
        .ordered_index(Product::price());
    for row in rows {
        table.insert(row.clone()).unwrap();
    }
    table
}

/// Rows with many different values, so that an index is worth using.
fn varied() -> Vec<Product> {
    let product = |id: u32| Product {
        id,
        name: format!("n{}", id % 200),
        price: f64::from(id * 7 % 2000),
        size: if id < 5 { Size::Large } else { Size::Small },
        maker: Some(Maker { country: format!("c{}", id % 200), founded: None, margin: 0 }),
        tags: vec![format!("t{}", id % 200)],
        ..Product::default()
    };
    (0..2000).map(product).collect()
}

#[test]
fn a_spec_gets_the_plan_of_the_compiled_query() {
    let table = indexed(&varied());
    macro_rules! same {
        ($query:literal, $($steps:tt)*) => {
            let applied = table.lazy_query().apply(&spec($query));
            let compiled = table.lazy_query().$($steps)*;
            let (plan, compiled_plan) = (applied.explain(), compiled.explain());
            assert!(plan.starts_with("index "), "{}: {plan}", $query);
            assert_eq!(plan.lines().next(), compiled_plan.lines().next());
            let ids = applied.select(Product::id()).all();
            assert!(!ids.is_empty());
            assert_eq!(ids, compiled.select(Product::id()).all());
        };
    }
    let (price, country) = (Product::price(), Product::maker().then(Maker::country()));
    same!("id=eq.7", filter(Product::id().eq(7)));
    same!("name=in.(n1,n2)", filter(Product::name().is_in(["n1", "n2"])));
    same!("size=eq.Large", filter(Product::size().eq(Size::Large)));
    same!("tags=eq.t3", filter(Product::tags().each().eq("t3")));
    same!("maker.country=eq.c3", filter(country.eq("c3")));
    same!("maker.country=eq.c3&maker.founded=is.null", filter(country.eq("c3")));
    same!("and=(price.gt.10,price.lte.20)", filter(price.gt(10.0).and(price.le(20.0))));
    same!("order=price.desc&offset=2&limit=3", order_by(price.desc()).skip(2).limit(3));

    for query in [
        "id=not.eq.7",
        "or=(id.eq.7,name.eq.n1)",
        "not.and=(id.eq.7)",
        "maker.country=eq.c3&maker=is.null",
    ] {
        assert!(table.lazy_query().apply(&spec(query)).explain().starts_with("scan"), "{query}");
    }
}

#[test]
fn indexes_change_no_answer() {
    let rng = &mut Rng::with_seed(4);
    let mut rows = varied();
    rows.splice(..120, random_products(rng, 120));
    let table = indexed(&rows);
    let mut served = 0;
    for _ in 0..200 {
        let (spec, ids, total) = request(rng, &rows);
        let applied = table.lazy_query().apply(&spec);
        served += usize::from(applied.explain().starts_with("index "));
        assert_eq!(applied.select(Product::id()).all(), ids, "{spec}");
        let page = table.lazy_query().apply_page(&spec);
        assert_eq!((page.rows.iter().map(|it| it.id).collect(), page.total), (ids, total));
    }
    assert!(served > 10, "{served} requests used an index");
}
