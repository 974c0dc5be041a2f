use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT price > 10 AS dear, COUNT(*) FROM products GROUP BY dear).all();
}
