use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().lazy_query().filter(Product::id().eq("1")).count();
}
