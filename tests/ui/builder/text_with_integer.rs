use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().query().filter(Product::name().eq(1));
}
