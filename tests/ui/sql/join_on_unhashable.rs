use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT a.id FROM products a JOIN products b ON a.shape = b.shape).all();
}
