use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = Table::<Product, _>::new(Product::id()).live().agg(median(Product::price()));
}
