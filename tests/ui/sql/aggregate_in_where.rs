use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT p.size FROM products p WHERE COUNT(*) > 1 GROUP BY p.size).all();
}
