use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = std::sync::Mutex::new(products());
    let _ = query!(SELECT p.id FROM products p).all();
}
