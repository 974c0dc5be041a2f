//! Each workload as each contender writes it.

use std::collections::HashMap;
use std::hint::black_box;

use keyquery::prelude::*;
use race::contender;
use rust_queries_builder::{JoinQuery as OldJoin, Query as OldQuery};

use crate::data::{self, Order, Product, old};
use crate::tuned;

pub const CONTENDERS: [&str; 6] = ["predecessor", "plain", "tuned", "eager", "lazy", "query!"];

pub struct Data {
    new: (Vec<Product>, Vec<Order>),
    old: (Vec<old::Product>, Vec<old::Order>),
}

impl Data {
    pub fn new(rows: u32) -> Self {
        Self { new: data::generate(rows), old: old::generate(rows) }
    }
}

pub struct Workload<'a> {
    pub name: &'static str,
    /// In the order of [`CONTENDERS`].
    pub contenders: Vec<Box<dyn FnMut() + 'a>>,
}

/// Checks that the contenders' results are equal once `$digest` has brought each, as `$result`,
/// to a common form. Only the contenders are timed.
macro_rules! workload {
    ($name:literal, $rows:ident, |$result:ident| $digest:expr, $old:expr, $($contender:expr),* $(,)?) => {{
        let old = move || $old;
        let expected = { let $result = old(); $digest };
        let mut contenders = vec![contender(old)];
        $(
            let run = move || { let $rows = black_box($rows); $contender };
            let $result = run();
            assert!($digest == expected, "{}: {} disagrees", $name, CONTENDERS[contenders.len()]);
            contenders.push(contender(run));
        )*
        Workload { name: $name, contenders }
    }};
}

#[derive(Clone, Copy)]
struct Total<'a> {
    category: &'a str,
    total: f64,
}

/// Gives results of different shapes one that can be compared.
trait Totals {
    fn sorted(&self) -> Vec<(String, u64)>;
}

impl<C, K: ToString> Totals for (C,)
where
    C: Clone + IntoIterator<Item = (K, f64)>,
{
    fn sorted(&self) -> Vec<(String, u64)> {
        let mut totals: Vec<_> =
            self.0.clone().into_iter().map(|(key, sum)| (key.to_string(), sum.to_bits())).collect();
        totals.sort();
        totals
    }
}

impl Totals for [Vec<Total<'_>>; 1] {
    fn sorted(&self) -> Vec<(String, u64)> {
        (self[0].iter().map(|row| (row.category, row.total)),).sorted()
    }
}

#[derive(Clone, Copy)]
struct Priced {
    id: u32,
    price: f64,
}

impl From<Priced> for (u32, f64) {
    fn from(row: Priced) -> Self {
        (row.id, row.price)
    }
}

pub fn all(data: &Data) -> Vec<Workload<'_>> {
    let (products, old_products) = (&data.new.0[..], &data.old.0[..]);
    let mut workloads = filters(products, old_products);
    workloads.extend(sorts(products, old_products));
    workloads.push(group(products, old_products));
    let tenth = products.len() / 10;
    workloads.push(join((&data.new.1, &products[..tenth]), (&data.old.1, &old_products[..tenth])));
    workloads
}

fn filters<'a>(products: &'a [Product], old: &'a [old::Product]) -> Vec<Workload<'a>> {
    let (price, stock) = (Product::price(), Product::stock());
    // The predecessor's rows borrow its query, which therefore has to outlive the workload.
    let old_filter =
        &*Box::leak(Box::new(OldQuery::new(old).where_(old::Product::price_r(), |&p| p > 500.0)));
    vec![
        workload!(
            "filter and sum",
            products,
            |sum| sum,
            OldQuery::new(old)
                .where_(old::Product::price_r(), |&p| p > 500.0)
                .where_(old::Product::stock_r(), |&s| s < 50)
                .sum(old::Product::price_r()),
            products
                .iter()
                .filter(|p| p.price > 500.0 && p.stock < 50)
                .map(|p| p.price)
                .sum::<f64>(),
            tuned::filter_sum(products),
            products.query().filter(price.gt(500.0).and(stock.lt(50))).sum(price),
            products.lazy_query().filter(price.gt(500.0)).filter(stock.lt(50)).sum(price),
            query! { SELECT SUM(p.price) FROM products p WHERE p.price > 500 AND p.stock < 50 }
                .first()
                .unwrap(),
        ),
        workload!(
            "filter and collect",
            products,
            |rows| rows.iter().map(|p| p.id).collect::<Vec<_>>(),
            old_filter.all(),
            products.iter().filter(|p| p.price > 500.0).collect::<Vec<_>>(),
            tuned::filter_collect(products),
            products.query().filter(price.gt(500.0)),
            products.lazy_query().filter(price.gt(500.0)).all(),
            query! { SELECT p FROM products p WHERE p.price > 500 }.all(),
        ),
    ]
}

fn sorts<'a>(products: &'a [Product], old: &'a [old::Product]) -> Vec<Workload<'a>> {
    let price = Product::price();
    vec![
        workload!(
            "top 10",
            products,
            |rows| rows.iter().map(|p| p.id).collect::<Vec<_>>(),
            {
                let mut rows = OldQuery::new(old).order_by_float_desc(old::Product::price_r());
                rows.truncate(10);
                rows
            },
            {
                let mut rows: Vec<_> = products.iter().collect();
                rows.sort_by(|a, b| b.price.total_cmp(&a.price));
                rows.truncate(10);
                rows
            },
            tuned::top_ten(products),
            products.query().order_by(price.desc()).limit(10),
            products.lazy_query().order_by(price.desc()).limit(10).all(),
            query! { SELECT p FROM products p ORDER BY p.price DESC LIMIT 10 }.all(),
        ),
        workload!(
            "sort",
            products,
            |rows| rows.iter().map(|p| p.id).collect::<Vec<_>>(),
            OldQuery::new(old).order_by_float(old::Product::price_r()),
            {
                let mut rows: Vec<_> = products.iter().collect();
                rows.sort_by(|a, b| a.price.total_cmp(&b.price));
                rows
            },
            tuned::sort(products),
            products.query().order_by(price),
            products.lazy_query().order_by(price).all(),
            query! { SELECT p FROM products p ORDER BY p.price }.all(),
        ),
    ]
}

fn group<'a>(products: &'a [Product], old: &'a [old::Product]) -> Workload<'a> {
    let (category, price) = (Product::category(), Product::price());
    workload!("sum by category", products, |totals| totals.sorted(),
        {
            let groups = OldQuery::new(old).group_by(old::Product::category_r()).into_iter();
            (groups.map(|(key, rows)| (key, rows.iter().map(|p| p.price).sum())).collect::<Vec<(_, f64)>>(),)
        },
        {
            let mut totals = HashMap::<&str, f64>::new();
            for product in products {
                *totals.entry(&product.category).or_default() += product.price;
            }
            (totals,)
        },
        (tuned::sum_by_category(products),),
        (products.query().group_by(category).agg(sum(price)),),
        (products.lazy_query().group_by(category).agg(sum(price)).all(),),
        [query! { SELECT Total { p.category, total: SUM(p.price) } FROM products p GROUP BY p.category }.all()],
    )
}

fn join<'a>(
    tables: (&'a [Order], &'a [Product]),
    old: (&'a [old::Order], &'a [old::Product]),
) -> Workload<'a> {
    let (product_id, id) = (Order::product_id(), Product::id());
    workload!("join", tables, |rows| rows.iter().map(|&row| Into::into(row)).collect::<Vec<(u32, f64)>>(),
        OldJoin::new(old.0, old.1).inner_join(old::Order::product_id_r(), old::Product::id_r(), |o, p| (o.id, p.price)),
        {
            let mut by_id = HashMap::<u32, Vec<&Product>>::new();
            tables.1.iter().for_each(|product| by_id.entry(product.id).or_default().push(product));
            let matches = |o: &'a Order| by_id.get(&o.product_id).into_iter().flatten().map(|p| (o.id, p.price));
            tables.0.iter().flat_map(matches).collect::<Vec<_>>()
        },
        tuned::join(tables.0, tables.1),
        JoinQuery::new(tables.0, tables.1).inner_join(product_id, id, |o, p| (o.id, p.price)),
        tables.0.lazy_query().join(tables.1, product_id, id).map(|(o, p)| (o.id, p.price)).all(),
        query! { SELECT Priced { o.id, p.price } FROM tables.0 o JOIN tables.1 p ON o.product_id = p.id }.all(),
    )
}
