use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT p.name, COUNT(*) AS n FROM products p GROUP BY p.size).all();
}
