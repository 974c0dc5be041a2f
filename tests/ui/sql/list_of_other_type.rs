use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.id IN ["1", "2"]).all();
}
