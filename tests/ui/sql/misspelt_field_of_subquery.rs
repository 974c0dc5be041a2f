use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT x.nam FROM (SELECT p.id, p.name FROM products p) x).all();
}
