use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT p.id FROM products p WHERE p.id IN (SELECT o.note FROM orders o)).all();
}
