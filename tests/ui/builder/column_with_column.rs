use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().lazy_query().filter(Product::price().gt(Product::price())).count();
}
