use keyquery::prelude::*;
use shop::*;

fn main() {
    let _: Table<Product, _> = Table::new(Product::rating());
}
