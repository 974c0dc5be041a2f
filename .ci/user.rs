//! A new user's first program. `.ci/install-check` runs it.

use keyquery::prelude::*;

#[derive(Keypath)]
struct Product {
    name: String,
    stock: u32,
    rating: Option<f32>,
}

fn main() {
    let products = [("Lamp", 2, Some(4.5)), ("Desk", 0, Some(5.0)), ("Pen", 90, None)]
        .map(|(name, stock, rating)| Product { name: name.into(), stock, rating });

    let in_stock = products.query().filter(Product::stock().gt(0));
    assert_eq!(
        in_stock.order_by(Product::rating().desc()).select(Product::name()),
        ["Lamp", "Pen"]
    );

    let rated = query! { SELECT p.name, p.stock FROM products p WHERE p.rating > 4.5 }.all();
    assert_eq!((rated.len(), rated[0].name, rated[0].stock), (1, "Desk", 0));

    println!("{} products are in stock", in_stock.count());
}
