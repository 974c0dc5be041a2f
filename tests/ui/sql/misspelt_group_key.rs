use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT COUNT(*) FROM products p GROUP BY p.sise).all();
}
