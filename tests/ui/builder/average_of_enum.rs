use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().query().avg(Product::size());
}
