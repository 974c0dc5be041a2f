use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().query().group_by(Product::shape());
}
