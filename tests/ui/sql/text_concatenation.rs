use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT p FROM products p WHERE p.name = p.name || "!").all();
}
