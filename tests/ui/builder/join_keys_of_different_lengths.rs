use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products()
        .lazy_query()
        .join(&orders(), (Product::id(), Product::name()), Order::product_id())
        .count();
}
