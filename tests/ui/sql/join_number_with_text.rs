use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT o.total FROM orders o JOIN products p ON p.id = o.note).all();
}
