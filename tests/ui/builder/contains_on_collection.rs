use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().query().filter(Product::tags().contains("new"));
}
