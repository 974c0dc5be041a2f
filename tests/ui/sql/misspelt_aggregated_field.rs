use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT SUM(p.prise) FROM products p).all();
}
