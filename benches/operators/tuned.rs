//! The best loop that we could write by hand for each workload.

use foldhash::HashMap;

use crate::data::{Order, Product};

/// No branch: rows that fail add zero.
pub fn filter_sum(products: &[Product]) -> f64 {
    let kept = |p: &Product| 0_u64.wrapping_sub(u64::from((p.price > 500.0) & (p.stock < 50)));
    products.iter().map(|p| f64::from_bits(p.price.to_bits() & kept(p))).sum()
}

/// No branch: every row is written to a small buffer, whose end moves only past those that pass.
pub fn filter_collect(products: &[Product]) -> Vec<&Product> {
    let mut found = Vec::new();
    for chunk in products.chunks(256) {
        let (mut buffer, mut end) = ([&chunk[0]; 256], 0);
        for product in chunk {
            buffer[end % 256] = product;
            end += usize::from(product.price > 500.0);
        }
        found.extend_from_slice(&buffer[..end]);
    }
    found
}

/// A sorted buffer of ten, and one comparison for most rows.
pub fn top_ten(products: &[Product]) -> Vec<&Product> {
    let (mut best, mut bar) = (Vec::<&Product>::with_capacity(11), f64::NEG_INFINITY);
    for product in products {
        if product.price > bar {
            best.insert(best.partition_point(|other| other.price >= product.price), product);
            best.truncate(10);
            bar = best.get(9).map_or(bar, |last| last.price);
        }
    }
    best
}

/// Sorts the bits of each price, which is never negative, with its position.
pub fn sort(products: &[Product]) -> Vec<&Product> {
    let mut keys: Vec<u128> =
        products.iter().zip(0..).map(|(p, at)| u128::from(p.price.to_bits()) << 64 | at).collect();
    keys.sort_unstable();
    keys.iter().map(|&key| &products[key as u64 as usize]).collect()
}

/// Borrowed keys and a fast hash.
pub fn sum_by_category(products: &[Product]) -> HashMap<&str, f64> {
    let mut totals = HashMap::default();
    for product in products {
        *totals.entry(product.category.as_str()).or_default() += product.price;
    }
    totals
}

/// An array over the ids, which are dense and unique.
pub fn join(orders: &[Order], products: &[Product]) -> Vec<(u32, f64)> {
    let slots = products.iter().map(|p| p.id as usize + 1).max().unwrap_or(0);
    let mut position = vec![u32::MAX; slots];
    products.iter().zip(0..).for_each(|(product, at)| position[product.id as usize] = at);
    let mut rows = Vec::with_capacity(orders.len());
    for order in orders {
        if let Some(product) =
            position.get(order.product_id as usize).and_then(|&at| products.get(at as usize))
        {
            rows.push((order.id, product.price));
        }
    }
    rows
}
