//! One use of each part of the builder, with its types spelled out.

use keyquery::prelude::*;

#[derive(Keypath, Debug, Clone, PartialEq)]
struct Maker {
    country: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Size {
    Small,
    Large,
}

#[derive(Keypath, Debug, Clone, PartialEq)]
struct Product {
    id: u32,
    category: String,
    price: f64,
    stock: u32,
    rating: Option<f32>,
    size: Option<Size>,
    maker: Option<Box<Maker>>,
    tags: Vec<String>,
}

#[derive(Keypath, Debug, PartialEq)]
struct Order {
    product_id: Option<u32>,
    total: f64,
}

fn products() -> Vec<Product> {
    let product = |id, category: &str, price, rating, size| Product {
        id,
        category: category.into(),
        price,
        stock: id * 10,
        rating,
        size,
        maker: (id != 2).then(|| Box::new(Maker { country: "NO".into() })),
        tags: vec![category.to_lowercase(), format!("tag{id}")],
    };
    vec![
        product(1, "Books", 120.0, Some(4.0), Some(Size::Large)),
        product(2, "Toys", 300.0, Some(4.5), None),
        product(3, "Books", 20.0, None, Some(Size::Small)),
    ]
}

#[test]
fn eager_queries_answer_many_questions() {
    let products = products();
    let q: Query<'_, Product> = products
        .query()
        .where_(Product::price(), |&p| p > 100.0)
        .filter(Product::category().eq("Books").or(Product::rating().ge(4.5)));
    assert_eq!((q.count(), q.first()), (2, Some(&products[0])));
    assert_eq!((q.sum(Product::stock()), q.avg(Product::stock())), (30_u64, Some(15.0)));
    assert_eq!(q.select((Product::id(), Product::size())), [(1, Some(Size::Large)), (2, None)]);
    assert_eq!(q.order_by(Product::price().desc()).skip(1).limit(10)[0].id, 1);
    assert_eq!(products.query().order_by(Product::size()).select(Product::id()), [3, 1, 2]);
    let countries: Vec<Option<String>> = q.select(Product::maker().then(Maker::country()));
    assert_eq!(countries, [Some("NO".into()), None]);
    assert_eq!(q.filter(Product::tags().each().is_in(["tag2", "tag3"])).count(), 1);
    assert_eq!(q.filter(Product::size().eq(Size::Large)).count(), 1);
}

#[test]
#[expect(clippy::type_complexity, reason = "the type is what is tested")]
fn lazy_queries_group_and_join() {
    let products = products();
    let groups: Vec<(String, (usize, f64, Option<f32>))> = products
        .lazy_query()
        .group_by(Product::category())
        .agg((count(), sum(Product::price()), max(Product::rating())))
        .all();
    assert_eq!(groups[0], ("Books".into(), (2, 140.0, Some(4.0))));

    let orders = [Some(3), None, Some(1)].map(|product_id| Order { product_id, total: 2.0 });
    let by_category = orders
        .lazy_query()
        .left_join(&products, Order::product_id(), Product::id())
        .group_by(right(Product::category()))
        .agg(sum(left(Order::total())))
        .order_by_key(|(_, total)| *total)
        .all();
    assert_eq!(by_category, [(None, 2.0), (Some("Books".into()), 4.0)]);
}

#[cfg(feature = "rayon")]
#[test]
fn parallel_queries_have_the_same_methods() {
    let products = products();
    let joined = products
        .par_query()
        .filter(Product::stock().gt(10))
        .join(&products, Product::category(), Product::category())
        .distinct(right(Product::id()))
        .order_by(right(Product::id()))
        .limit(2)
        .select(right(Product::id()));
    assert_eq!(joined.fold(0, |digits, id| digits * 10 + id), 12);
    assert_eq!(products.par_query().group_by(Product::category()).agg(count()).count(), 2);
}
