use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().query().filter(Product::id().is_in(["1"]));
}
