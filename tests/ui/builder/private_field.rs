use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().query().sum(Product::cost());
}
