use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, orders) = (products(), orders());
    let rows = query! {
        SELECT p.id FROM products p WHERE p.id IN (SELECT o.product_id, o.total FROM orders o)
    };
    let _ = rows.all();
}
