use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT SUM(p.name) OVER (ORDER BY p.id) FROM products p).all();
}
