use keyquery::prelude::*;
use shop::*;

fn main() {
    let mut table: Table<Product, u32> = Table::new(Product::id());
    for product in table.lazy_query().filter(Product::price().gt(10.0)).all() {
        table.remove(&product.id);
    }
}
