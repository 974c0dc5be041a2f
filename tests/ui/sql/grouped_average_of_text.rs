use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT p.size, AVG(p.name) AS mean FROM products p GROUP BY p.size).all();
}
