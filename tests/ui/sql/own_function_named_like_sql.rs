use keyquery::prelude::*;
use shop::*;

#[allow(non_snake_case)]
fn main() {
    fn ROUND(price: f64) -> f64 {
        price.floor()
    }
    let products = products();
    let _ = query!(SELECT f64::abs(ROUND(p.price)) FROM products p).all();
}
