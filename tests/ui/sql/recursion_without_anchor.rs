use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(WITH RECURSIVE t AS (SELECT id FROM t) SELECT id FROM products).all();
}
