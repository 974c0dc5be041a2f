use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().lazy_query().group_by(Product::id()).agg(sum(Product::name())).all();
}
