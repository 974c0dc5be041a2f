use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().lazy_query().sum(left(Product::price()));
}
