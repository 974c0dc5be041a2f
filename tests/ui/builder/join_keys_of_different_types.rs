use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().lazy_query().join(&orders(), Product::id(), Order::total()).count();
}
