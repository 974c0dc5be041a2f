use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().lazy_query().order_by(Order::total()).all();
}
