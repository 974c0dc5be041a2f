use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().query().order_by(Product::tags().each());
}
