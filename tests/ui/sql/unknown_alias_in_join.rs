use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT o.total FROM orders o JOIN products p ON x.id = o.product_id).all();
}
