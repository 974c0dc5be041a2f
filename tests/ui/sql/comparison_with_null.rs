#![deny(warnings)]

use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT id FROM products WHERE rating = NULL).all();
}
