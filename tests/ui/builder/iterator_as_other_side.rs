use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, orders) = (products(), orders());
    let query = orders.lazy_query().join(products.iter(), Order::product_id(), Product::id());
    let _ = query.count();
}
