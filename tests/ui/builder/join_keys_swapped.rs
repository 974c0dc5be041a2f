use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().lazy_query().join(&orders(), Order::product_id(), Product::id()).count();
}
