use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = Product::shape().then(Order::total());
}
