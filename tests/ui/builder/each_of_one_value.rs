use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = Product::price().each();
}
