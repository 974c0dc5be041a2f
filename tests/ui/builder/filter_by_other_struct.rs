use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().lazy_query().filter(Order::total().gt(1.0)).count();
}
